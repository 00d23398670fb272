% What goes on around a call that has to wait for its table: catches, cuts and goals built at run time.
all(T, G) :- catch(findall(T, G, L), error(E, _), L = [E]), maplist(named, L, Named), msort(Named, Sorted), writeq(Sorted), nl.
named(Term, Copy) :- copy_term(Term, Copy), numbervars(Copy, 0, _).

:- table caught/1, nested/1, cut/1, built/1, mapped/1, settled/0, cleared/1, outer/1, inner/1.
:- table stored/1 as dynamic.
:- table m:own/1, m:best(_, lattice(larger/3)).
caught(1).
caught(X) :- catch(( caught(Y), Y < 3, ( Y =:= 2 -> throw(oops) ; X is Y + 1 ) ), oops, X = 99).
nested(1).
nested(X) :- catch(( catch(( nested(Y), Y < 4, risk(Y, Z) ), two, Z = 3), ( Z =:= 3 -> risk(Z, X) ; X = Z ) ), three, X = 3).
risk(1, 2). risk(2, _) :- throw(two). risk(3, _) :- throw(three).
cut(1). cut(2).
cut(X) :- cut(Y), Y < 5, member(D, [10, 20]), !, X is Y + D.
cut(7).
built(0).
built(X) :- G = ( built(Y), Y < 3, X is Y + 1 ), call(G).
mapped(1).
mapped(X) :- length(L, 2), maplist(mapped, L), sum_list(L, X), X < 6.
settled :- writeln(first).
settled :- writeln(second).
cleared(1).
cleared(2) :- abolish_all_tables.
cleared(3) :- cleared(X), X == 2.
outer(1).
outer(X) :- catch(inner(X), gone, X = 2).
outer(X) :- outer(Y), Y < 4, X is Y + 2.
inner(X) :- outer(X).
inner(_) :- throw(gone).
stored(0).
m:own(1).
m:(own(X) :- own(Y), Y < 3, X is Y + 1).
m:best(a, 1). m:best(a, 5). m:best(a, 2).
m:(larger(A, B, C) :- C is max(A, B)).
own(user).

main :-
    all(X, caught(X)), all(X, nested(X)), all(X, cut(X)), all(X, built(X)), all(X, mapped(X)),
    all(yes, settled), all(X, cleared(X)), all(yes, current_table(cleared(_), _)), all(X, outer(X)),
    assertz((stored(X) :- stored(Y), Y < 2, X is Y + 1)), all(X, stored(X)),
    all(X, m:own(X)), all(X, own(X)), all(X, m:best(a, X)), all(yes, tnot(m:own(7))), all(yes, current_table(m:own(_), _)),
    all(yes, tnot(own(_))), all(C, call_delays(( call_delays(settled, _), tnot(m:own(9)) ), C)),
    all(K, catch(( C = f(C), cut(C) ), error(type_error(K, _), _), true)).
