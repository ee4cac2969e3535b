"""Errors, limits, files and lists: what every layer may use."""
