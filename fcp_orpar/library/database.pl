% The dynamic database. '$table'/3 finds a predicate that is dynamic (1), that clause/2 can read (2),
% that the program defines (8), or that the library does (16).

assert(Clause) :- assertz(Clause).
assert(Clause, Reference) :- assertz(Clause, Reference).

assertz(Clause) :- '$effect', '$assertable'(Clause, Table, Head, Body), '$add_last'(Table, Head, Body, _).
asserta(Clause) :- '$effect', '$assertable'(Clause, Table, Head, Body), '$add_first'(Table, Head, Body, _).

assertz(Clause, Reference) :-
    '$effect',
    '$assertable'(Clause, Table, Head, Body),
    '$add_last'(Table, Head, Body, Added),
    '$reference'(Head, Added, Reference).

asserta(Clause, Reference) :-
    '$effect',
    '$assertable'(Clause, Table, Head, Body),
    '$add_first'(Table, Head, Body, Added),
    '$reference'(Head, Added, Reference).

'$assertable'(Clause, Table, Head, Body) :-
    callable(Clause), Clause \= (_ :- _), Clause \= _:_,
    !,
    '$create_dynamic'(Clause),
    '$table'(Clause, 1, Table),
    Head = Clause,
    Body = true.
'$assertable'(Clause, Table, Head, Body) :-
    '$head_and_body'(Clause, add, Head, Goal),
    '$dynamic_table'(Head, Table),
    ( acyclic_term(Goal) -> true ; '$error'(representation_error(acyclic_term), assertz/1) ),
    '$body'(Goal, Goal, Body).

'$head_and_body'(Clause, _, Clause, true) :- var(Clause), !.
'$head_and_body'(Outer:Qualified, Purpose, Head, Body) :-
    !,
    '$unqualify'(Outer:Qualified, Module, Clause),
    ( nonvar(Clause), Clause = (Head0 :- Body0) -> true ; Head0 = Clause, Body0 = true ),
    '$head_for'(Purpose, Module:Head0, Head),
    ( var(Body0), Purpose == find -> Body = Body0 ; '$flat_body'(Module, Body0, Body) ).
'$head_and_body'((Head0 :- Body), Purpose, Head, Body) :- !, '$head_for'(Purpose, Head0, Head).
'$head_and_body'(Head, _, Head, true).

'$head_for'(add, Head0, Head) :- ( nonvar(Head0), Head0 = _:_ -> '$own_head'(Head0, Head) ; Head = Head0 ).
'$head_for'(find, Head0, Head) :- '$plain_head'(Head0, Head).

'$plain_head'(Head0, Head) :-
    nonvar(Head0), Head0 = _:_,
    !,
    '$unqualify'(Head0, Module, Plain),
    '$flat'(Module, Plain, Head).
'$plain_head'(Head, Head).

% The program has a predicate for this goal.
'$defined'(Head) :- '$table'(Head, 8, _).

'$dynamic_table'(Head, Table) :- '$create_dynamic'(Head), '$table'(Head, 1, Table).

clause(Head, Body) :- '$clause'(Head, Body, _, _).

clause(Head, Body, Reference) :-
    (   nonvar(Reference)
    ->  '$referred'(Reference, Head, Body, _)
    ;   '$clause'(Head, Body, Plain, Clause),
        '$reference'(Plain, Clause, Reference)
    ).

'$clause'(Head0, Body, Head, Clause) :-
    '$plain_head'(Head0, Head),
    '$expose'(Head),
    (   '$table'(Head, 2, Table)
    ->  true
    ;   \+ callable(Head)
    ->  '$wrong_type'(callable, Head, clause/2)
    ;   '$built_in'(Head),
        functor(Head, Name, Arity),
        '$error'(permission_error(access, private_procedure, Name/Arity), clause/2)
    ),
    '$clauses'(Head, Body, Clause, Table).

% A reference names a clause by its number, as its address may be used again once it is erased.
'$reference'(Head, Clause, '$clause'(Name, Arity, Number)) :-
    functor(Head, Name, Arity),
    '$clause_number'(Clause, Number).

'$referred'(Reference, Head, Body, Clause) :-
    (   nonvar(Reference), Reference = '$clause'(Name, Arity, Number)
    ->  functor(Any, Name, Arity),
        '$expose'(Any),
        '$table'(Any, 2, Table),
        '$numbered_clause'(Table, Number, Clause, [Head|Body])
    ;   '$wrong_type'(db_reference, Reference, erase/1)
    ).

erase(Reference) :-
    (   '$referred'(Reference, Head, _, Clause)
    ->  '$dynamic_table'(Head, _), '$erase'(Clause)
    ;   '$error'(existence_error(db_reference, Reference), erase/1)
    ).

instance(Reference, Clause) :-
    '$referred'(Reference, Head, Body, _),
    ( Body == true -> Clause = Head ; Clause = (Head :- Body) ).

retract(Clause) :-
    '$effect',
    '$head_and_body'(Clause, find, Head, Body),
    ( '$table'(Head, 1, Table) -> true ; '$check_retractable'(Head), fail ),
    '$clauses'(Head, Body, Found, Table),
    '$erase'(Found).

retractall(Head0) :-
    '$effect',
    '$head_for'(add, Head0, Head),
    '$dynamic_table'(Head, Table),
    ( '$clauses'(Head, _, Found, Table), '$erase'(Found), fail ; true ).

'$erase'(Clause) :- '$effect', '$erase_clause'(Clause).

abolish(Indicator) :- '$flat_indicator'(Indicator, Flat), '$abolish'(Flat).
abolish(Name, Arity) :- abolish(Name/Arity).

%!  flag(+Key, ?Old, +New)
flag(Key, Old, New) :-
    get_flag(Key, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Key, Value).

get_flag(Key, Value) :- '$get_flag'(Key, Found), !, Value = Found.
get_flag(Key, _) :- '$wrong_type'(key, Key, get_flag/2).

set_flag(Key, Value) :- '$set_flag'(Key, Value), !.
set_flag(Key, Value) :- get_flag(Key, _), '$wrong_type'(flag_value, Value, flag/3).

current_flag(Key) :-
    '$flag_keys'(Keys),
    member(Found, Keys),
    ( Found = [Name|Arity] -> functor(Key, Name, Arity) ; Key = Found ).

'$stored'(Fact) :- '$table'(Fact, 1, Table), '$clauses'(Fact, true, _, Table).

% The recorded database.
recorda(Key, Term) :- recorda(Key, Term, _).
recordz(Key, Term) :- recordz(Key, Term, _).
recorded(Key, Term) :- recorded(Key, Term, _).

recorda(Key, Term, Reference) :- '$record_key'(Key, Name), asserta('$record'(Name, Term), Reference).
recordz(Key, Term, Reference) :- '$record_key'(Key, Name), assertz('$record'(Name, Term), Reference).

'$record_key'(Key, _) :- var(Key), !, '$error'(instantiation_error, recorda/3).
'$record_key'(Key, Name) :- compound(Key), !, functor(Key, Functor, Arity), Name = Functor/Arity.
'$record_key'(Key, Key).

recorded(Key, Term, Reference) :-
    ( var(Key) -> Name = Key ; '$record_key'(Key, Name) ),
    clause('$record'(Name, Term), true, Reference).

'$flat_indicator'(Indicator, Flat) :-
    (   '$indicator_parts'(Indicator, Module, Name, Arity),
        atom(Module), atom(Name), integer(Arity),
        '$stored'('$visible'(Name, Arity, Module, Own))
    ->  Flat = Own/Arity
    ;   Flat = Indicator
    ).
