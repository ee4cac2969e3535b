"""Subgroups and recoupling: branching, adapted states, isoscalar factors and F-symbols."""
