# A five-year plan for a made-up province: three cases, cities that add up, new loads and peak load.
data:
  path: plan.csv # made up: it describes no real place
  title: Made-up electricity use
  value: [Province, East, North, West, peak] # use in GWh, and the province's peak in MW
  drivers: [gdp]
  unit: GWh

models:
  auto: auto
  # Take the marks away to show the planners' own methods beside it.
  # growth: growth_rate
  # elasticity: fixed_elasticity
  # per_output: {transforms: [per_driver], base: gm11}
  # saturation: logistic

forecast: {horizon: 5}

plan:
  scenarios: # the first is the main one; growth is in per cent a year
    middle: {growth: {gdp: 5}}
    high: {growth: {gdp: {2026: 6.5, 2029: 6}}} # each rate holds from its year on
    low: {growth: {gdp: 3.5}}
  additions: # a year's use in GWh, which the history does not hold
    - {name: data centre, series: East, amount: {2027: 300, 2028: 700}, scenarios: [middle, high]}
    - {name: old smelter, series: North, start: 2029, amount: -450}
  hierarchy: {total: Province} # the cities add up to it
  peak: {series: peak} # or, with no history of peaks, {hours: 5800}
  # previous: results # next year: how did this forecast do, and what has changed?
