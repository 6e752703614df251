# Wavelet trend, cycle and noise, the noise by a weighted Markov chain (Dong, Wang, He, Chen and Wang)
data:
  # The paper does not print its series. This is US net generation in TWh, from the US Energy Information Administration.
  path: us_generation_monthly.csv

models:
  wavelet_markov: # the recipe of this name, written out so that you can change it
    window: 48 # always the latest four years
    base:
      use: decompose
      decomposer: {use: wavelet, wavelet: db10, level: 4}
      components:
        trend: {bands: [a4], base: polynomial}
        cycle: {bands: [d4, d3], base: periodogram}
        noise:
          bands: [d2, d1]
          base: zero
          correctors:
            - {use: markov, partitioner: fuzzy_ordered, weighting: autocorrelation, lags: 3, decision: mode}
  seasonal_naive: seasonal_naive

backtest: {origins: 12, horizon: 1}
forecast: {horizon: 6}
