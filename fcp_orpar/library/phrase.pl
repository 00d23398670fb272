% Calling the body of a grammar rule.

%!  phrase(:Body, ?List, ?Rest)
phrase(Body, List) :- phrase(Body, List, []).

phrase(Body, _, _) :- ( var(Body) -> true ; Body = _:_, strip_module(Body, _, Plain), var(Plain) ), !, '$error'(instantiation_error, phrase/3).
phrase(Body, List, Rest) :-
    '$phrase_input'(List),
    '$phrase_input'(Rest),
    '$phrase'(Body, List, Rest).

call_dcg(Body, State0, State) :- '$phrase'(Body, State0, State).

'$phrase_input'(List) :- var(List), !.
'$phrase_input'([]) :- !.
'$phrase_input'([_|_]) :- !.
'$phrase_input'(List) :- throw(error(type_error(list, List), _)).

'$phrase'(Body, List, Rest) :- callable(Body), \+ '$grammar_construct'(Body), !, call(Body, List, Rest).
'$phrase'(Qualified, List, Rest) :-
    strip_module(Qualified, Module, Body), callable(Body), \+ '$grammar_construct'(Body),
    !,
    call(Module:Body, List, Rest).
'$phrase'(Body, List, Rest) :- is_list(Body), !, append(Body, Rest, List).
'$phrase'(Body, List, Rest) :- '$grammar_goal'(Body, S0, S, Goal), S0 = List, S = Rest, call(Goal).

'$grammar_construct'((_, _)).
'$grammar_construct'((_ ; _)).
'$grammar_construct'('|'(_, _)).
'$grammar_construct'((_ -> _)).
'$grammar_construct'((_ *-> _)).
'$grammar_construct'(\+ _).
'$grammar_construct'({_}).
'$grammar_construct'({}).
'$grammar_construct'(!).
'$grammar_construct'([_|_]).
'$grammar_construct'(_:_).

% The common cases of `compiler/dcg.py`, which does the rest.
'$grammar_goal'(Body, S0, S, phrase(Body, S0, S)) :- var(Body), !.
'$grammar_goal'((A, B), S0, S, (F, G)) :- !, '$grammar_goal'(A, S0, S1, F), '$grammar_goal'(B, S1, S, G).
'$grammar_goal'((A -> B), S0, S, (F -> G)) :- !, '$grammar_goal'(A, S0, S1, F), '$grammar_goal'(B, S1, S, G).
'$grammar_goal'((A ; B), S0, S, (F ; G)) :- !, '$grammar_goal'(A, S0, S, F), '$grammar_goal'(B, S0, S, G).
'$grammar_goal'(\+ A, S0, S, (\+ F, S = S0)) :- !, '$grammar_goal'(A, S0, _, F).
'$grammar_goal'({Goal}, S0, S, (Goal, S = S0)) :- !.
'$grammar_goal'(Module:Body, S0, S, Module:Goal) :- atom(Module), !, '$grammar_goal'(Body, S0, S, Goal).
'$grammar_goal'(!, S0, S, (!, S = S0)) :- !.
'$grammar_goal'(Body, S0, S, S0 = List) :- is_list(Body), !, append(Body, S, List).
'$grammar_goal'(Body, S0, S, S0 = List) :- string(Body), !, string_codes(Body, Codes), append(Codes, S, List).
'$grammar_goal'(Body, S0, S, call(Body, S0, S)) :- callable(Body), \+ '$grammar_construct'(Body), !.
'$grammar_goal'(Body, S0, S, Goal) :- '$translate_body'(Body, S0, S, Goal).
