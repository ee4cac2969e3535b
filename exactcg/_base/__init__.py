"""Errors, limits, caching and progress: what every layer may use."""
