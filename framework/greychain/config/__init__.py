"""The YAML language: reading an experiment and validating all of it before anything runs."""
