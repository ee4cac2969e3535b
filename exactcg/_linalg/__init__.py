"""Exact linear algebra on plain integer arrays. Nothing here knows about groups."""
