"""What trusted code consults without resting on it.

An aid proposes what is then checked, words an error, or stops work. docs/trust.md lists each one
with the reason why a fault in it cannot give a false theorem.
"""
