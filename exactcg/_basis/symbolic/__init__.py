"""A basis as a function: sympy formulas, LaTeX, and values."""
