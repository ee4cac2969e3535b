"""Tables of dimensions, and their layout as text, CSV or LaTeX."""
