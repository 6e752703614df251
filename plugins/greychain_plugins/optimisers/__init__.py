"""Optimisers, which search for the options that `tune` is given."""
