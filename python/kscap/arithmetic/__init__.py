"""Exact numbers and interval arithmetic."""
