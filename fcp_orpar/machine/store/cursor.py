"""The arguments of a table's choice point.

They are the goal and two terms for the caller's use, then the cursor's words, which are tagged as integers
so that the collector passes over them.
"""

ARGUMENTS = 11
GOAL = -88
BODY = -80
REFERENCE = -72
BOUND = -64  # a bit for each argument of the goal that is not a variable
PREDICATE = -56
KEYED = -48  # the next clause on each of two chains
UNKEYED = -40
LINK = -32
GENERATION = -24
ANSWERED = -16
CANDIDATE = -8  # the next clause to try, which CHOICE_NEXT numbers
