"""Models that are made of other chains."""
