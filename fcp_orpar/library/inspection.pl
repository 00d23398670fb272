% Inspecting, comparing and changing terms, over the primitives in `machine`.

arg(Number, Term, Argument) :- '$small'(Number), Number >= 0, !, '$arg'(Number, Term, Argument).
arg(Number, Term, _) :-
    nonvar(Number),
    !,
    ( compound(Term) -> '$integer'(Number, arg/3) ; '$wrong_type'(compound, Term, arg/3) ),
    Number < 0,
    '$error'(domain_error(not_less_than_zero, Number), arg/3).
arg(Number, Term, Argument) :-
    ( compound(Term) -> true ; '$wrong_type'(compound, Term, arg/3) ),
    functor(Term, _, Arity),
    between(1, Arity, Number),
    '$arg'(Number, Term, Argument).

compare(Order, A, B) :- var(Order), !, '$compare'(Order, A, B).
compare(Order, A, B) :-
    (   \+ atom(Order)
    ->  '$wrong_type'(atom, Order, compare/3)
    ;   Order \== (<), Order \== (=), Order \== (>)
    ->  '$error'(domain_error(order, Order), compare/3)
    ;   '$compare'(Order, A, B)
    ).

compound_name_arity(Term, Name, Arity) :- compound(Term), !, functor(Term, Name, Arity).
compound_name_arity(Term, _, _) :- nonvar(Term), !, '$wrong_type'(compound, Term, compound_name_arity/3).
compound_name_arity(Term, Name, Arity) :-
    ( '$small'(Arity), Arity >= 0 -> true ; must_be(nonneg, Arity), '$error'(resource_error(memory), functor/3) ),
    '$make_compound'(Term, Name, Arity).

compound_name_arguments(Term, Name, Arguments) :- compound(Term), !, Term =.. [Name|Arguments].
compound_name_arguments(Term, _, _) :-
    nonvar(Term), !, '$wrong_type'(compound, Term, compound_name_arguments/3).
compound_name_arguments(Term, Name, Arguments) :-
    must_be(list, Arguments),
    length(Arguments, Arity),
    '$make_compound'(Term, Name, Arity),
    Term =.. [_|Arguments].

duplicate_term(Term, Copy) :- copy_term(Term, Copy).

cyclic_term(Term) :- \+ acyclic_term(Term).

rational(Term) :- integer(Term).

blob(Term, Type) :- ( Term == [] -> Type = reserved_symbol ; atom(Term), Type = text ).

%!  length(?List, ?Length)
length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    '$length'(Tail, Known, List, Length).

'$length'(Tail, Known, _, Length) :- Tail == [], var(Length), !, Length = Known.
'$length'(_, _, _, Length) :- nonvar(Length), \+ integer(Length), !, '$wrong_type'(integer, Length, length/2).
'$length'(_, _, _, Length) :-
    integer(Length), Length < 0, !, '$error'(domain_error(not_less_than_zero, Length), length/2).
'$length'(Tail, _, List, _) :- nonvar(Tail), Tail \== [], !, '$wrong_type'(list, List, length/2).
'$length'(Tail, Known, _, Length) :- integer(Length), !, More is Length - Known, More >= 0, '$fresh_list'(More, Tail).
'$length'(Tail, _, _, Length) :- Tail == Length, !, fail.
'$length'(Tail, Known, _, Length) :- '$longer_lists'(Tail, Known, Length).

'$fresh_list'(0, List) :- !, List = [].
'$fresh_list'(Length, [_|Rest]) :- Shorter is Length - 1, '$fresh_list'(Shorter, Rest).

'$longer_lists'([], Length, Length).
'$longer_lists'([_|Rest], Known, Length) :- Longer is Known + 1, '$longer_lists'(Rest, Longer, Length).

%!  sort(+Key, +Order, +List, -Sorted)
sort(Key, Order, List, Sorted) :-
    ( Key = [_|_] -> is_list(Key) ; atom(Key) ),
    !,
    must_be(list, List),
    ( atom(Key) -> Path = [Key] ; Path = Key ),
    map_list_to_pairs('$sort_key'(Path), List, Pairs),
    sort(1, Order, Pairs, Ordered),
    pairs_values(Ordered, Sorted).
sort(Key, Order, List, Sorted) :-
    ( '$small'(Key), Key >= 0 -> true ; must_be(nonneg, Key), '$error'(representation_error(max_arity), sort/4) ),
    (   \+ atom(Order)
    ->  '$wrong_type'(atom, Order, sort/4)
    ;   '$sort_options'(Order, Options)
    ->  '$sort'(Key, Options, List, Sorted)
    ;   '$error'(domain_error(order, Order), sort/4)
    ).

'$sort_key'([], Key, Key).
'$sort_key'([Step|Path], Term, Key) :-
    (   ( is_dict(Term) ; atom(Step) )
    ->  '$dict_slot'(Step, Term, Place, sort/4)
    ;   must_be(positive_integer, Step), Place = Step
    ),
    ( arg(Place, Term, Part) -> true ; '$error'(existence_error(argument, Step, Term), sort/4) ),
    '$sort_key'(Path, Part, Key).

% 1 drops duplicates, and 2 reverses the order.
'$sort_options'(@=<, 0).
'$sort_options'(=<, 0).
'$sort_options'(@<, 1).
'$sort_options'(<, 1).
'$sort_options'(@>=, 2).
'$sort_options'(>=, 2).
'$sort_options'(@>, 3).
'$sort_options'(>, 3).

nb_setarg(Number, Term, Value) :- '$nb_setarg'(Number, Term, Value).
nb_linkarg(Number, Term, Value) :- nb_setarg(Number, Term, Value).

nb_setval(Name, Value) :- '$nb_setval'(Name, Value).
nb_linkval(Name, Value) :- nb_setval(Name, Value).
nb_delete(Name) :- '$nb_delete'(Name).

b_getval(Name, Value) :- nb_getval(Name, Value).

nb_getval(Name, Value) :- '$nb_getval'(Name, Found), !, Value = Found.
nb_getval(Name, _) :- atom(Name), !, '$error'(existence_error(variable, Name), nb_getval/2).
nb_getval(Name, _) :- '$wrong_type'(atom, Name, nb_getval/2).

nb_current(Name, Value) :-
    ( var(Name) -> '$global_names'(Names), member(Name, Names), Name \== '$conjunction' ; true ),
    '$current_value'(Name, Value).

'$current_value'(Name, Value) :- '$nb_getval'(Name, Value).
