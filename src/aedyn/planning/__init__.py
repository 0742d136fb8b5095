"""Season fits, the search for a control calendar, and its backtest."""
