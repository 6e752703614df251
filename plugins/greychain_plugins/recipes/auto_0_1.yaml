summary: "The default of release 0.1: damped GM(1,1) growth, in a median with a straight and a flat line."
base:
  use: by_season
  cycles: 40
  chains:
    1: # years, and data with no season
      transforms: [lift, outliers]
      base:
        use: combine
        method: median
        models:
          recent_growth:
            window: 4
            base: gm11
            correctors: [anchor, {use: damp, factor: 0.85, by_steadiness: true, max_growth: 0.2}]
          decade_growth:
            window: 10
            base: gm11
            correctors: [anchor, {use: damp, factor: 0.85, by_steadiness: true, max_growth: 0.2}]
          long_growth:
            base: gm11
            correctors: [{use: anchor, smoothing: auto}, {use: damp, factor: 1, max_growth: 0.2}]
          line: holt
          flat: {base: zero, correctors: [{use: anchor, smoothing: auto}]}
    2: # quarters, months and every other season
      transforms: [seasonal, lift, {use: outliers, lasting: 3}]
      base:
        use: combine
        method: median
        models:
          growth:
            base: gm11
            correctors:
              - {use: damp, factor: 0.85, by_steadiness: true, max_growth: 0.2}
              - {use: anchor, smoothing: auto, carry: 0.5}
          line: holt
          flat: {base: zero, correctors: [{use: anchor, smoothing: auto, carry: 0.5}]}
correctors: [non_negative]
