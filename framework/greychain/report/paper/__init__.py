"""The tables and figures of a paper, all from the last backtest origin."""
