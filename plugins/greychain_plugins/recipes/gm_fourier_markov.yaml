summary: GM(1,1) with a Fourier and a Markov correction of its residuals (Li, Chen, Leng and Chen, 2016).
base: gm11
correctors:
  - use: fourier
  - use: markov
    residuals: base
    in_sample: false
    partitioner: mean_sigma
    weighting: equal
    lags: 3
    decision: expectation
