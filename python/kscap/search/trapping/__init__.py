"""The search for a trapping region (docs/searching.md). Nothing here is rigorous."""
