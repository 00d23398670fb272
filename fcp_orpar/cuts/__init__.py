"""Pruning: the ledger of segments, aborts, cut-clause and cut-goal."""
