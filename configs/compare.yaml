# All five published methods, auto and a baseline, ranked on the same monthly backtest
data:
  path: us_generation_monthly.csv # US net generation in TWh, from the US Energy Information Administration

models:
  gm11: {use: gm11, window: 48}
  gm_fourier_markov: {use: gm_fourier_markov, window: 48}
  arima: {use: arima, window: 48}
  verhulst_l1: {use: verhulst_l1, window: 48}
  gm_markov: {use: gm_markov, window: 48}
  wavelet_markov: wavelet_markov
  auto: {use: auto, window: 48}
  seasonal_naive: seasonal_naive

backtest: {origins: 4, horizon: 6, step: 6}
forecast: {horizon: 6}
