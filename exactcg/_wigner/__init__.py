"""Clebsch-Gordan coefficients, Wigner symbols and Gaunt coefficients, one at a time."""
