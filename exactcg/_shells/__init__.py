"""Shells of equivalent particles: their terms, states and fractional parentage."""
