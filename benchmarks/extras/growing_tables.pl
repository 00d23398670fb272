% One table with Count answers, and Count tables with one answer each.

answers(Count) :- aggregate_all(count, below(Count, _), Count).

:- table below/2.
below(_, 0).
below(Count, Number) :- below(Count, Half), ( Number is 2 * Half ; Number is 2 * Half + 1 ), Number < Count.

tables(Count) :- forall(between(1, Count, Number), bits(Number, _)).

:- table bits/2.
bits(0, 0) :- !.
bits(Number, Bits) :- Half is Number >> 1, bits(Half, Others), Bits is Others + Number mod 2.
