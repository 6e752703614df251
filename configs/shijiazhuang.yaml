# The second example of Li, Chen, Leng and Chen (2016), with its comparator, the residual GM
# The paper prints 37.11546 for 1989. That takes `decision: mode`; its own rule gives 37.05945.
data:
  start: 1979
  values: [20.47, 21.39, 22.04, 23.36, 24.06, 26.51, 27.98, 30.4, 32.48, 34.42, 37.56] # from the paper

models:
  gm11: gm11
  residual_gm: {base: gm11, correctors: [residual_gm]}
  fourier_markov:
    use: gm_fourier_markov
    grid: {correctors.1.decision: [expectation, mode]}

backtest: {origins: 1, horizon: 1}
forecast: {horizon: 1}
