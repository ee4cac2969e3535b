"""A request, parsed once: its factors, its symmetry and its classes."""
