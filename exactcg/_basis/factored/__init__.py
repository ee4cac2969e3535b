"""The vectors of a built-in group: integers on the top component, and what follows from them."""
