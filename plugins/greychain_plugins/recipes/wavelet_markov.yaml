summary: Wavelet trend, cycle and noise of monthly data, the noise by a Markov chain (Dong, Wang, He, Chen and Wang).
window: 48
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
