"""Constraints over integers: domains, propagators and their queues. `library/clpfd` is the rest.

All state is ordinary terms on the heap, so it is trailed, collected, copied and frozen like any other.
"""
