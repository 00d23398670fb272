"""What can be told about a program before it runs: modes, sizes, costs and limits to parallelism.

`orca.static_costs` is cheap and stands alone. `analysis.analyze` gathers everything.
"""
