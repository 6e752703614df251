# The default model on monthly data, beside two baselines. Run it with: greychain run auto.yaml
data:
  path: us_generation_monthly.csv # US net generation in TWh, from the US Energy Information Administration

models:
  auto: auto
  own_chain: # the heart of auto, as a chain to change
    window: 72
    transforms: [seasonal] # take the monthly pattern out, and put it back on the forecast
    base: gm11
    correctors:
      - {use: damp, factor: 0.85, by_steadiness: true} # flatten a trend that has not been steady
      - {use: anchor, smoothing: auto, carry: 0.5} # set out from the current level
  theta: theta
  same_month_last_year: seasonal_naive

backtest: {origins: 5, horizon: 12, step: 12} # each of the last five years, forecast from the data before it
forecast: {horizon: 12, levels: [80, 95]}
