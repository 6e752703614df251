# Demand explained by GDP and population, on made-up numbers.
data:
  path: drivers.csv # made up: it describes no real place
  time: year
  value: demand
  drivers: [gdp, population] # the last three rows have drivers and no demand: they are the future

models:
  classic: gm1n
  discrete: dgm1n
  discrete_ridge: {use: dgm1n, estimator: ridge} # steadier when the drivers move together
  convolution: gmc1n # suits a series that responds slowly; on this one it runs high, and a note says so
  no_drivers: gm11

# The backtest uses the drivers' actual values, so it flatters these models: real forecasts rest on projected drivers.
backtest: {origins: 3, horizon: 1}
forecast: {horizon: 3} # no further than the drivers go
