# A yearbook table: every few years at first, then yearly. Run it with: greychain run uneven.yaml
data:
  # China's electricity use, from Li, Chen, Leng and Chen (2016), with four of the years left out.
  start: 2000
  values: [13472, null, null, 19032, null, null, 28588, 32712, 34541, 37032, 41934]
  gaps: keep # a missing year stays missing; models that need even periods then refuse the series

models:
  uneven: gm11_uneven
  recent_first: {use: gm11_uneven, estimator: weighted}
  straight_line: drift # it measures its steps in time too

backtest: {origins: 2, horizon: 1}
forecast: {horizon: 3}
