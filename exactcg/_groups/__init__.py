"""Groups, their irreps and their matrices."""
