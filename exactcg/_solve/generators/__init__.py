"""The equations for a group that is given by matrices, and their solutions."""
