summary: GM(1,1) with a weighted Markov chain over four signed states (Chen, Wang and Xiong, 2022).
base: gm11
correctors:
  - use: markov
    partitioner: sign_quartile
    weighting: {use: autocorrelation, of: fitted}
    lags: 4
    decision: mode
