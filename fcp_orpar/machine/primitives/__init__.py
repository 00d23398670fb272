"""Built-in predicates written as kernels. Those of the store, of text and of paths are in those folders."""
