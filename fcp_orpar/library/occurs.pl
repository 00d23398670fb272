% Finding and counting subterms: by unification (_term) or by identity (_var).

sub_term(Term, Term).
sub_term(Sub, Term) :-
    compound(Term),
    compound_name_arguments(Term, _, Arguments),
    member(Argument, Arguments),
    sub_term(Sub, Argument).

sub_var(Sub, Term) :-
    sub_term(Found, Term),
    Found == Sub.

contains_term(Sub, Term) :- once(sub_term(Sub, Term)).
contains_var(Sub, Term) :- once(sub_var(Sub, Term)).

free_of_term(Sub, Term) :- \+ contains_term(Sub, Term).
free_of_var(Sub, Term) :- \+ contains_var(Sub, Term).

occurrences_of_term(Sub, Term, Count) :- '$count'(sub_term(Sub, Term), Count).
occurrences_of_var(Sub, Term, Count) :- '$count'(sub_var(Sub, Term), Count).

sub_term_shared_variables(Sub, Term, Shared) :-
    term_variables(Sub, Variables),
    findall(Index,
            ( nth0(Index, Variables, Variable),
              occurrences_of_var(Variable, Sub, Inside),
              occurrences_of_var(Variable, Term, Everywhere),
              Everywhere > Inside
            ),
            Indices),
    '$occurs_pick'(Indices, Variables, Picked),
    sort(Picked, Shared).

'$occurs_pick'([], _, []).
'$occurs_pick'([Index|Indices], List, [X|Xs]) :-
    nth0(Index, List, X),
    '$occurs_pick'(Indices, List, Xs).
