"""Built-in predicates written in Python, a module for each family.

The library's image lists what they declare, so `loader.assembly` imports a family only when it is called.
"""
