summary: "The default: GM(1,1) growth from the current level, as far as it is steady, with the calendar, weather and drivers."
base:
  use: by_season
  cycles: 40
  chains:
    1: # years, and data with no season
      transforms: [weather, elasticity, lift, {use: outliers, threshold: 7}]
      base: grey_growth
    2: # quarters, months and every other season
      transforms: [calendar, weather, elasticity, seasonal, lift, {use: outliers, lasting: 3}]
      base: grey_growth
      correctors: [{use: anchor, smoothing: auto, carry: 0.5}]
correctors: [non_negative]
