"""Exact numbers: surds, their rounding, and their text."""
