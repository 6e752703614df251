"""From forecasts to a plan: scenarios, parts that add up, known loads, yearly totals and peaks."""
