"""Built-in predicates written in Python, a module for each family."""
