"""Solutions from outside the product. Nothing in this package imports kscap."""
