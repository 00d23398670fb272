"""A program's predicates: their clauses, and the code or table that each is linked to."""
