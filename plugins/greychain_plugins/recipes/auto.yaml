summary: "The default: GM(1,1) growth from the current level, as far as it is steady, with the calendar, weather and drivers."
base:
  use: by_season
  cycles: 40
  chains:
    1: # years, and data with no season
      transforms: [weather, elasticity, {use: lift, height: 100}, {use: outliers, threshold: 10}]
      base: grey_growth
    2: # quarters, months and every other season
      transforms: [weather, calendar, elasticity, seasonal, {use: lift, height: 100}, {use: outliers, lasting: 3, threshold: 5}]
      base: {use: grey_growth, recency: 0.75, rise: 1.5, ceiling: 0.2, prior: 0.04, passing: 0, group: 0.5}
      correctors: [{use: anchor, smoothing: auto, carry: 0.6}]
correctors: [non_negative]
