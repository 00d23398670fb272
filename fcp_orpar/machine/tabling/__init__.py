"""Tabling: SLG resolution with local scheduling and copied continuations. A unit; see `machine.units`.

The first call of a variant is its table's *generator*. It runs all the clauses, and their answers go into the
table. A call of a table that is still incomplete is a *consumer*: its continuation is copied away, and later
run once for each answer. Tables that depend on each other are completed together by the oldest of them, their
*leader*, and only then does a caller outside see any answer. `library/tabling.pl` has the control.

Every machine keeps tables of its own, so a table must not show which others existed when it was made:

- A table whose evaluation met no cycle through several tables comes out the same every time. Any other is
  sorted before it is read.
- A table that used state, had an effect, or depends on the order of answers in such a cycle is *stateful*.
  Only the driver makes those, and explorers get them with the frozen state.
"""
