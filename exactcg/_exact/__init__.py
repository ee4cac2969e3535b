"""Exact numbers: surds, sums of roots, and their text."""
