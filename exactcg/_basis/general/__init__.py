"""The vectors of a group that is given by matrices."""
