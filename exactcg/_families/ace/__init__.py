"""Whole bases of the atomic cluster expansion: their cuts, counts, matrices and files."""
