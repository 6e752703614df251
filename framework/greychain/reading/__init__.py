"""From files and Python objects to a panel of series."""
