"""Every dimension, character and prediction of size."""
