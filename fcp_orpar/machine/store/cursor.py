"""The arguments of a table's choice point.

They are the goal and two terms for the caller's use, then the cursor's words, which are tagged as integers
so that the collector passes over them.
"""

from fcp_orpar.machine import layout as L

CHOICE_SIZE = L.CHOICE_SIZE + 80
GOAL = -80
BODY = -72
REFERENCE = -64
BOUND = -56  # a bit for each argument of the goal that is not a variable
PREDICATE = -48
KEYED = -40  # the next clause on each of two chains
UNKEYED = -32
LINK = -24
GENERATION = -16
CANDIDATE = -8  # the next clause to try, which CHOICE_NEXT numbers
MOVING = (BOUND, KEYED, UNKEYED, LINK, GENERATION, CANDIDATE, L.CHOICE_NEXT)  # all that a walk changes
