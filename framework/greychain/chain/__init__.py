"""Chains: their specification, and fitting one to a batch of series."""
