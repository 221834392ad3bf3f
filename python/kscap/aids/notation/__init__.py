"""From an equation as people write it to its syntax tree (docs/notation.md)."""
