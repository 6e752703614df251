"""Ways to make parts and totals agree."""
