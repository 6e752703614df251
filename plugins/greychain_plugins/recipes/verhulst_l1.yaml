summary: The Verhulst S-curve, fitted by least absolute deviations (Zhou and Xiang, 2012).
base: {use: verhulst, estimator: l1}
