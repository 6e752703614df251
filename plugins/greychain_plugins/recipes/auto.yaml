summary: "The default: GM(1,1) growth from the current level, damped, in a median with a straight and a flat line."
base:
  use: by_season
  chains:
    1:
      transforms: [outliers]
      base:
        use: combine
        method: median
        models:
          recent_growth:
            window: 7
            base: gm11
            correctors: [anchor, {use: damp, factor: 0.9, by_steadiness: true}]
          long_growth:
            window: 12
            base: gm11
            correctors: [anchor, {use: damp, factor: 1.0, by_steadiness: true}]
          line: holt
          flat: {base: zero, correctors: [{use: anchor, smoothing: auto}]}
    2:
      transforms: [seasonal, {use: outliers, lasting: 3}]
      base:
        use: combine
        method: median
        models:
          growth:
            base: gm11
            correctors: [{use: damp, by_steadiness: true}, {use: anchor, smoothing: auto, carry: 0.5}]
          line: holt
          flat: {base: zero, correctors: [{use: anchor, smoothing: auto, carry: 0.5}]}
correctors: [non_negative]
