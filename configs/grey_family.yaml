# The wider grey family on one series, ranked by a backtest.
data:
  path: china.csv # China's electricity use in 100 million kWh, from table 1 of Li, Chen, Leng and Chen (2016)
  time: year
  value: consumption

models:
  # The equations. `greychain plugins show NAME` lists a stage's options.
  gm11: gm11
  discrete: dgm11
  discrete_with_level: ndgm11
  ramp: ngm11k
  ramp_with_level: ngm11kc
  bernoulli: {use: ngbm11, power: auto} # `auto` is tuned again inside each training window
  second_order: gm21
  levelling: dgm21

  # GM(1,1)'s own options.
  tuned_background: {use: gm11, background: auto}
  metabolic: {use: gm11, metabolic: true} # refits at each step ahead, so it differs from step 2 on

  # Any of the equations takes another accumulation...
  fractional: {use: gm11, accumulation: {use: fractional, order: auto}}
  new_information: {use: dgm11, accumulation: {use: new_information, discount: 0.9}}

  # ...another estimator...
  recent_first: {use: gm11, estimator: {use: weighted, discount: 0.7}}
  ridge: {use: gm11, estimator: ridge}
  minimax: {use: gm11, estimator: minimax}

  # ...transforms before it...
  shifted: {transforms: [{use: shift, by: 20000}], base: gm11} # plain `shift` adds only what the data need
  square_root: {transforms: [{use: box_cox, exponent: 0.5}], base: gm11}
  slowing: {transforms: [weakening_buffer], base: gm11} # a judgement that growth will slow

  # ...and correctors after it.
  markov:
    base: dgm11
    correctors:
      - {use: markov, partitioner: {use: quantile, states: 3}, lags: 1}

# Six forecasts a model are too few to choose among so many: read the ranking as an illustration.
backtest: {origins: 3, horizon: 2}
forecast: {horizon: 3}
