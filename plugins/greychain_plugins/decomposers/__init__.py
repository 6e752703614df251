"""Decomposers."""
