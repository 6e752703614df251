summary: "DGGM(1,1): a GM(1,1) for each quarter or month."
base: {use: each_season, model: gm11}
