"""Whole families of bases in one SQLite file."""
