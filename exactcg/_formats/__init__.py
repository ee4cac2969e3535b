"""Bases as files: writers, and the reader of the stored form."""
