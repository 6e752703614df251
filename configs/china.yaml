# China's electricity use by GM(1,1) with Fourier and Markov corrections (Li, Chen, Leng and Chen, 2016)
# The backtest fits 2000-2009 and forecasts 2010. The paper has 42114.66, against an actual 41934.
data:
  path: china.csv # in 10^8 kWh, from the paper
  # end: 2009 # with this, the report shows the paper's own coefficients, states and matrices

models:
  gm11: gm11
  gm_fourier_markov: # the recipe of this name, written out so that you can change it
    base: gm11
    correctors:
      - fourier
      - use: markov
        residuals: base # both correctors learn from GM's own residuals
        in_sample: false # as in the paper, the fitted values get no Markov term
        partitioner: mean_sigma # try sign_quartile or fuzzy_ordered
        weighting: equal # try autocorrelation
        lags: 3
        decision: expectation # try mode

backtest: {origins: 1, horizon: 1}
forecast: {horizon: 3}
