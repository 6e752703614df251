# How will this year end, and what will next year's months and total be? On US generation up to June 2013.
data:
  path: us_generation_monthly.csv # from the US Energy Information Administration
  title: US net generation
  unit: TWh

models:
  auto: auto

backtest: {origins: 5, horizon: 12, step: 12} # each of the last five years
forecast: {horizon: 18} # the six months left of this year, and all of the next

plan:
  years: sum # the known months plus the forecast, with an interval for the total
  additions: # made up, to show how a year's use is shared among its months
    - {name: made-up new load, start: 2014-04, amount: 12}
