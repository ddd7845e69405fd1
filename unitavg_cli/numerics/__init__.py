"""Batched linear algebra: array helpers, least squares, distributions."""
