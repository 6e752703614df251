"""Saving a run: its tables, its record, and the folder that they go to."""
