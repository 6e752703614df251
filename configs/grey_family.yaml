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
  unbiased: ugm11
  time_power: {use: time_power, exponents: [1.5, 0]}
  saigm: {use: time_power, exponents: [1, 0], response: discrete}
  riccati: riccati
  # These data are annual, with no drivers. For seasons there are sgm11, dggm11 and dgsm11;
  # for drivers, gm1n, dgm1n, gmc1n, ogm1n, kgm1n and mgm1m.

  # The background value, the initial condition and rolling.
  tuned_background: {use: gm11, background: auto}
  exponential_background: {use: gm11, background: exponential}
  through_newest: {use: gm11, initial: last}
  fitted_constant: {use: ugm11, initial: least_squares}
  metabolic: {use: gm11, metabolic: true} # refits at each step ahead, so it differs from step 2 on

  # Any of the equations takes another accumulation...
  fractional: {use: gm11, accumulation: {use: fractional, order: auto}}
  new_information: {use: dgm11, accumulation: {use: new_information, discount: 0.9}}
  conformable: {use: gm11, accumulation: {use: conformable, order: 0.7}}
  hausdorff: {use: gm11, accumulation: {use: hausdorff, order: 0.7}}
  damping: {use: gm11, accumulation: {use: damping, order: 0.95}}

  # ...another estimator...
  recent_first: {use: gm11, estimator: {use: weighted, discount: 0.7}}
  ridge: {use: gm11, estimator: ridge}
  minimax: {use: gm11, estimator: minimax}
  least_absolute: {use: gm11, estimator: {use: l1, solver: descent}}

  # ...transforms before it...
  shifted: {transforms: [{use: shift, by: 20000}], base: gm11} # plain `shift` adds only what the data need
  square_root: {transforms: [{use: box_cox, exponent: 0.5}], base: gm11}
  slowing: {transforms: [weakening_buffer], base: gm11} # a judgement that growth will slow

  # ...and correctors after it.
  trigonometric: {base: gm11, correctors: [{use: trigonometric, period: 23}]}
  markov:
    base: dgm11
    correctors:
      - {use: markov, partitioner: {use: quantile, states: 3}, lags: 1}

# Six forecasts a model are too few to choose among so many: read the ranking as an illustration.
backtest: {origins: 3, horizon: 2}
forecast: {horizon: 3}
