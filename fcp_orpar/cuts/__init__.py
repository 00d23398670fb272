"""Sequential order in a parallel search: the ledger, pruning, and Shapiro's cuts."""
