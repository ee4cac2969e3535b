"""Compare numerical coefficients with the exact space."""
