"""Counting and constructing bases."""
