# The Verhulst S-curve by least squares and by L1 goal programming (Zhou and Xiang, 2012)
# For 1990 least squares gives the paper's 4143.2. The L1 optimum gives 4272.78; the paper's 4235.10 is not the optimum.
data:
  start: 1984
  values: [2783.20, 3028.26, 3290.55, 3477.77, 3685.02, 3935.09, 4210.29] # a city in Shaanxi, from the paper

models:
  least_squares: verhulst
  l1: {use: verhulst, estimator: l1} # the recipe verhulst_l1

backtest: {origins: 1, horizon: 1}
forecast: {horizon: 3}
