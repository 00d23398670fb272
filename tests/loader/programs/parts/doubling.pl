:- module(doubling, []).

user:term_expansion(double(X), _, [first(X), second(X)], _).
user:term_expansion(named(_, _), names(Names)) :- prolog_load_context(variable_names, Pairs), maplist(arg(1), Pairs, Names).
user:goal_expansion(here(X), _, X = Name, _) :- prolog_load_context(term, (Head :- _)), functor(Head, Name, _).
