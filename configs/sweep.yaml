# A grid: every partitioner with every weighting and estimator, on China's electricity use
data:
  path: china.csv # in 10^8 kWh, from Li, Chen, Leng and Chen (2016)

models:
  markov:
    base: gm11
    correctors: [markov]
    grid:
      base.estimator: [least_squares, l1]
      correctors.0.partitioner: [mean_sigma, sign_quartile, fuzzy_ordered]
      correctors.0.weighting: [equal, autocorrelation]
  auto: auto

backtest: {origins: 3, horizon: 1}
forecast: {horizon: 3}
