"""The HTML report, the notebook view and the figures."""
