:- include('cases.inc').

case(( member(Sink, [atom(_), string(_), codes(_), chars(_), codes(_, _)]), with_output_to(Sink, write(f('A'))) )).
case(( member(Term, ['a b', "s", [1, 2], - 1, 1 - -1, '$VAR'(1), '~w', {x}, 1.5]),
       with_output_to(string(_), write(Term)), with_output_to(atom(_), writeq(Term)) )).
case(with_output_to(atom(a), write(b))).
case(with_output_to(atom(_), write(12))).
case(with_output_to(string(_), ( write(a), with_output_to(string(_), write(b)), write(c) ))).
case(with_output_to(string(_), _)).
