"""Unit averaging."""
