"""Finding plugins and keeping the stages and recipes that they register."""
