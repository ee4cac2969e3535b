"""A problem in, integer vectors out."""
