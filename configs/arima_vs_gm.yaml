# ARIMA against GM(1,1), ranked by grey relational degree (Ye, 2014)
# From 1986-2001 the paper forecasts 2002: 3095.5 by GM(1,1), and 3103.4 by ARIMA(1,1,2), where statsmodels has 3113.9.
data:
  start: 1986 # a county's demand, from the paper
  values: [831, 922, 986, 1016, 1097, 1210, 1356, 1491, 1677, 1838, 1968, 2061, 2130, 2284, 2617, 2938, 3164, 3379, 3548, 3769]

models:
  gm11: gm11
  arima_112: {use: arima, order: [1, 1, 2], drift: true}
  arima_chosen: arima # d by the KPSS test, p and q by AIC

backtest: {origins: 1, horizon: 4}
rank: {by: grey_degree, scale: none, rho: 0.5} # the paper divides by the first value (scale: initial), which hides bias
forecast: {horizon: 3}
