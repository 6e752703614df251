"""Files and Python objects, turned into cells."""
