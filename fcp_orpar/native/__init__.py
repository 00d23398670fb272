"""Kernels and hot predicates to machine code, and the cache. The only importer of llvmlite."""
