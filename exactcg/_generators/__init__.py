"""Bases for any linear Lie group, from the matrices of its generators."""
