"""Groups, their representations, and the classes of states of a product."""
