% Variables to '$VAR'(N) terms, and back.

numbervars(Term) :- numbervars(Term, 0, _).

numbervars(Term, Start, End) :-
    term_variables(Term, Variables),
    '$varnumbers_check'(Start),
    '$varnumbers_bind'(Variables, '$VAR', error, Start, End).

numbervars(Term, Start, End, Options) :-
    '$varnumbers_check'(Start),
    option(functor_name(Name), Options, '$VAR'),
    option(attvar(Policy), Options, error),
    (   option(singletons(true), Options), acyclic_term(Term)
    ->  term_singletons(Term, Singletons),
        '$varnumbers_anonymous'(Singletons, Name, Policy)
    ;   true
    ),
    term_variables(Term, Variables),
    '$varnumbers_bind'(Variables, Name, Policy, Start, End).

'$varnumbers_check'(Start) :-
    (   integer(Start)
    ->  true
    ;   var(Start)
    ->  '$error_in'(numbervars/3, instantiation_error)
    ;   '$error_in'(numbervars/3, type_error(integer, Start))
    ).

'$varnumbers_anonymous'([], _, _).
'$varnumbers_anonymous'([Variable|Variables], Name, Policy) :-
    ignore('$varnumbers_label'(Variable, Name, Policy, '_')),
    '$varnumbers_anonymous'(Variables, Name, Policy).

'$varnumbers_bind'([], _, _, End, End).
'$varnumbers_bind'([Variable|Variables], Name, Policy, Number, End) :-
    ( '$varnumbers_label'(Variable, Name, Policy, Number) -> Next is Number + 1 ; Next = Number ),
    '$varnumbers_bind'(Variables, Name, Policy, Next, End).

% Fails for an attributed variable that is to be skipped.
'$varnumbers_label'(Variable, Name, Policy, Label) :-
    (   ( \+ attvar(Variable) ; Policy == bind )
    ->  true
    ;   Policy \== skip,
        '$error_in'(numbervars/3, type_error(free_of_attvar, Variable))
    ),
    functor(Variable, Name, 1),
    arg(1, Variable, Label).

varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

varnumbers(Term, Start, Copy) :-
    must_be(acyclic, Term),
    foldsubterms('$varnumbers_numbered'(Start), Term, Copy, t, _).

'$varnumbers_numbered'(Start, '$VAR'(Number), Variable, Known0, Known) :-
    must_be(integer, Number),
    Number >= Start,
    '$varnumbers_named'('$VAR'(Number), Variable, Known0, Known).

varnumbers_names(Term, Copy, Bindings) :-
    must_be(acyclic, Term),
    foldsubterms('$varnumbers_named', Term, Copy, t, Known),
    assoc_to_list(Known, Pairs),
    '$varnumbers_equations'(Pairs, Bindings).

'$varnumbers_named'('$VAR'(Name), Variable, Known0, Known) :-
    ( get_assoc(Name, Known0, Variable) -> Known = Known0 ; put_assoc(Name, Known0, Variable, Known) ).

'$varnumbers_equations'([], []).
'$varnumbers_equations'([Name-Variable|Pairs], [Name = Variable|Bindings]) :-
    '$varnumbers_equations'(Pairs, Bindings).

max_var_number(Term, Start, Max) :-
    findall(Number, ( sub_term(Sub, Term), nonvar(Sub), Sub = '$VAR'(Number), integer(Number) ), Numbers),
    max_list([Start|Numbers], Max).
