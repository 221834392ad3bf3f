"""Floating-point search. It proposes data and decides nothing."""
