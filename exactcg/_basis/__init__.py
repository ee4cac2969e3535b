"""`Basis`, the functions that return one, and its views."""
