"""The syntax tree, and the parser of the plain notation. No algebra is done here."""
