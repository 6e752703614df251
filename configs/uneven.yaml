# A yearbook table: every few years at first, then yearly.
data:
  # China's electricity use in 100 million kWh, from table 1 of Li, Chen, Leng and Chen (2016), less four years.
  start: 2000
  values: [13472, null, null, 19032, null, null, 28588, 32712, 34541, 37032, 41934]
  gaps: keep # a missing year stays missing; models that need even periods then refuse the series

models:
  uneven: gm11_uneven
  recent_first: {use: gm11_uneven, estimator: weighted}
  straight_line: drift # it measures its steps in time too

backtest: {origins: 2, horizon: 1}
forecast: {horizon: 3}
