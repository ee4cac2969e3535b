"""Point groups, the property tensors of crystals, and invariant harmonics."""
