"""Proofs of dimensions: the prover, its renderings, an independent checker; and estimates."""
