"""Which columns of a table hold the periods, the names and the values."""
