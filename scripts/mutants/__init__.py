"""The list of mutants, and how they are switched on. See docs/method/mutations.md."""
