#!/usr/bin/env swipl
% Conditional compilation, expansion, and flags that change how the rest is read.
:- encoding(utf8).

:- if(fail).
branch(first).
:- if(true).
branch(nested).
:- else.
branch(nested_else).
:- endif.
:- elif(exists_source(library(lists))).
branch(second).
:- elif(true).
branch(third).
:- else.
branch(last).
:- endif.

:- if(exists_source(library(no_such_library))).
:- use_module(library(no_such_library)).
:- endif.

term_expansion(squares(N), Facts) :- findall(square(X, Y), ( between(1, N, X), Y is X * X ), Facts).
term_expansion(nothing, []).
term_expansion(greet(Name), [(:- dynamic greeted/1), greeted(Name), (hello --> [Name])]).
goal_expansion(double(X, Y), Y is 2 * X).
goal_expansion(quadruple(X, Z), ( double(X, Y), double(Y, Z) )).

squares(3).
nothing.
greet(world).

scaled(Xs) :- findall(Y, ( member(X, [1,2]), \+ double(X, 2), quadruple(X, Y) ), Xs).

:- set_prolog_flag(double_quotes, codes).
text("ab").
:- set_prolog_flag(double_quotes, atom).
text("ab").

:- prolog_load_context(source, Path), file_base_name(Path, Name), writeln(Name).
:- initialization(writeln(after)).
:- initialization(writeln(now), now).
?- writeln(query).

main :-
    forall(member(Goal, [branch(_), square(_, _), greeted(_), phrase(hello, _), scaled(_), text(_)]),
           ( findall(Goal, Goal, Found), print(Found), nl )),
    ( current_predicate(nothing/0) -> writeln(kept) ; writeln(dropped) ),
    current_prolog_flag(double_quotes, Quotes), writeln(Quotes).
