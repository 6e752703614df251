# GM(1,1) with a weighted Markov chain over signed states, on monthly data (Chen, Wang and Xiong, 2022)
data:
  # The paper does not print its series. This is US net generation in TWh, from the US Energy Information Administration.
  path: us_generation_monthly.csv

models:
  gm11: {base: gm11, window: 48}
  gm_markov: # the recipe of this name, on the last four years
    window: 48
    base: gm11
    correctors:
      - use: markov
        partitioner: sign_quartile
        weighting: {use: autocorrelation, of: fitted}
        lags: 4
        decision: mode
  seasonal_gm_markov: {use: gm_markov, window: 48, transforms: [seasonal]} # not in the paper, and far better

backtest: {origins: 12, horizon: 1}
forecast: {horizon: 6}
