"""Lag weightings."""
