"""Help for plugin authors: a new package from templates, and descriptions of the stages."""
