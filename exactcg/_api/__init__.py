"""The public functions and `Basis`."""
