"""Accumulations."""
