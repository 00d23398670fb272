"""The clause store: dynamic predicates and large sets of facts, with their indexes."""
