summary: "SGM(1,1): GM(1,1) of the series divided by its seasonal factors."
base: # nested, so that `transforms` beside `use: sgm11` come before the factors and do not replace them
  transforms: [seasonal_factors]
  base: gm11
