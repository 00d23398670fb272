% Modules that have private predicates of the same names.
:- multifile colour/1.
:- use_module(parts/stack).
:- use_module('parts/domain.pl', except([spare/1])).
:- use_module(parts/even, [even/1]).
:- use_module(library(lists), [sum_list/2 as add_up]).

colour(red).
helper(X) :- print(user_helper(X)), nl.
helper(_, user).
only_in_user(yes).
reverse(_, user_reverse).
label_of(user_label).
other:fact(1).
other:(rule(X) :- fact(X)).

show(Goal) :-
    catch(findall(Goal, Goal, Found), error(Formal, _), functor(Formal, Found, _)),
    copy_term(Found, Copy, _),
    numbervars(Copy, 0, _),
    print(Copy), nl.

main :-
    push(1), push(2), each(helper),
    maplist(show,
            [ item(_), total(_), 4 ===> _, phrase(words(_), [1,2]), helper(1, _), stack:helper(1, _),
              stack:log(_), stack:count(_), count(_), log(_), stack:uses_last(_), last([1], _),
              stack:uses_reverse(_), stack:built(_), stack:grouped(_), stack:parsed(_),
              stack:learn, stack:rule(4, _), stack:has(helper/2), stack:has(add/_), stack:has(nothing/0),
              stack:from_user(_), current_op(_, _, ::), spare(_), domain:spare(_), label_of(_),
              domain:label_of(_), colour(_), other:rule(_), fact(_), add_up([1,2], _),
              maplist(stack:helper, [1], _), assertz(item(7)), pop(_), clause(stack:add(_, _, _), _),
              current_predicate(add/3), predicate_property(stack:log(_), dynamic), current_module(stack),
              assertz(fresh:thing(1)), fresh:thing(_), thing(_), retract(fresh:thing(_)),
              ( domain(X, [1,2,3,4]), even(X), member(X, [1,2,3,4,6]) ),
              ( domain:checked(Y), member(Y, [1,2]) ) ]),
    domain(A, [a,b]), domain(B, [b,c]), A = B, copy_term(A, v, Goals), print(Goals), nl.
