"""Running an experiment on a panel: batches, backtests, intervals, scores and the tables that hold them."""
