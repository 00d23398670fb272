% Hooks that several files add to, and what they can ask about the term that is being read.
:- use_module(parts/doubling).
:- use_module(library(clpfd)).

term_expansion(old(X), new(X)).

double(a).
old(b).
named(_Left, _Right).
place(X) :- here(X).

:- multifile clpfd:run_propagator/2.
clpfd:run_propagator(odd(X), State) :- ( integer(X) -> clpfd:kill(State), X mod 2 =:= 1 ; true ).
odd(X) :- clpfd:make_propagator(odd(X), P), clpfd:init_propagator(X, P), clpfd:trigger_once(P).

:- format_predicate(0'B, bracketed(_, _)).
bracketed(Count, Term) :- write([Count, Term]).

show(Goal) :- ( \+ Goal -> writeln(no) ; forall(Goal, ( print(Goal), nl )) ).

main :-
    maplist(show, [first(_), second(_), new(_), names(_), place(_), prolog_load_context(module, _)]),
    assertz(term_expansion(late, early)), show(expand_term(late, _)),
    show(current_predicate(succ/2)), show(current_predicate(ht_new/1)),
    X in 1..6, odd(X), findall(X, label([X]), Odd), print(Odd), nl,
    with_output_to(user_output, writeln(direct)),
    format("~B and ~2B~n", [a, b]),
    writef("%4C|\n", [a]),
    % The goals that a stored rule's head wakes run before its body.
    assertz(( ruled(1) :- writeln(body) )), assertz(m:( ruled(1) :- writeln(body) )),
    forall(member(Rule, [ruled, m:ruled]), ( freeze(Y, ( writeln(woken), fail )), \+ call(Rule, Y) )).
