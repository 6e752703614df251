"""Finding the table among the titles, headers and footers of a sheet."""
