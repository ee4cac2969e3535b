"""Whole families: bases in one SQLite file, and tables of dimensions."""
