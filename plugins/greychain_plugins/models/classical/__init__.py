"""Baselines, statistical models and the planners' own methods."""
