"""Chains as models of other libraries."""
