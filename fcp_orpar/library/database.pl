% The dynamic database. '$table'/3 finds a predicate that is dynamic (1), that clause/2 can read (2),
% that the program defines (8), or that the library does (16).

assert(Clause) :- assertz(Clause).
assert(Clause, Reference) :- assertz(Clause, Reference).

% '$idle' stands where a predicate that is new takes a call, so that paths do not show whether it was.
assertz(Clause) :-
    '$effect',
    '$add_fact'(Clause, false, Added),
    (   Added == true -> '$idle'
    ;   Added == false -> '$create_dynamic'(Clause), '$add_fact'(Clause, false, _)
    ;   '$assertable'(Clause, Table, Head, Body), '$add_last'(Table, Head, Body, _), '$note_shape'
    ).

asserta(Clause) :-
    '$effect',
    '$add_fact'(Clause, true, Added),
    (   Added == true -> '$idle'
    ;   Added == false -> '$create_dynamic'(Clause), '$add_fact'(Clause, true, _)
    ;   '$assertable'(Clause, Table, Head, Body), '$add_first'(Table, Head, Body, _), '$note_shape'
    ).

'$idle'.

'$note_shape' :- '$shape_due'(Due), ( Due == true -> '$compile_shape' ; '$idle' ).

assertz(Clause, Reference) :-
    '$effect',
    '$assertable'(Clause, Table, Head, Body),
    '$add_last'(Table, Head, Body, Added),
    '$note_shape',
    '$reference'(Head, Added, Reference).

asserta(Clause, Reference) :-
    '$effect',
    '$assertable'(Clause, Table, Head, Body),
    '$add_first'(Table, Head, Body, Added),
    '$note_shape',
    '$reference'(Head, Added, Reference).

'$assertable'(Clause, Table, Head, Body) :-
    callable(Clause), Clause \= (_ :- _), Clause \= _:_,
    !,
    '$create_dynamic'(Clause),
    '$own_table'(Clause, Head, _, Table),
    Body = true.
'$assertable'(Clause, Table, Head, Body) :-
    '$clause_parts'(Clause, Qualified, Context, Goal),
    '$create_dynamic'(Qualified),
    '$own_table'(Qualified, Head, Home, Table),
    ( acyclic_term(Goal) -> true ; '$error'(representation_error(acyclic_term), assertz/1) ),
    '$body'(Goal, Goal, Checked),
    '$stored_body'(Checked, Context, Home, Body).

% The head with its module, and the body and its module.
'$clause_parts'(Clause, Clause, user, true) :- var(Clause), !.
'$clause_parts'(Outer:Qualified, Module:Head, Module, Body) :-
    !,
    '$unqualify'(Outer:Qualified, Module, Clause),
    ( nonvar(Clause), Clause = (Head :- Written) -> Body = Written ; Head = Clause, Body = true ).
'$clause_parts'((Head :- Body), Head, user, Body) :- !.
'$clause_parts'(Head, Head, user, true).

% A body is stored with its module, in a form that clause/2 hides if that is the predicate's own.
'$stored_body'(true, _, _, true) :- !.
'$stored_body'(Body, user, user, Body) :- !.
'$stored_body'(Body, Home, Home, '$in'(Home, Body)) :- !.
'$stored_body'(Body, Context, _, Qualified) :- '$qualified'(Context, Body, Qualified).

'$written_body'(Stored, Body) :- ( Stored = '$in'(_, Written) -> Body = Written ; Body = Stored ).

'$module_clauses'(Head, Body, Clause, Table) :- '$clauses'(Head, Stored, Clause, Table), '$written_body'(Stored, Body).

% The head under its predicate's symbol, as Head is to be written in Module.
'$written_head'(Module, Flat, Head) :-
    '$symbol'(Flat, _, Home),
    '$about'(Flat, Name, _),
    Flat =.. [_|Arguments],
    Plain =.. [Name|Arguments],
    ( Home == Module -> Head = Plain ; Head = Home:Plain ).

% The program has a predicate for this goal.
'$defined'(Goal) :- '$symbol'(Goal, Head, _), '$table'(Head, 8, _).

clause(Head, Body) :- '$clause'(Head, Body, _, _).

clause(Head, Body, Reference) :-
    (   nonvar(Reference)
    ->  '$referred'(Reference, Flat, Stored, _),
        strip_module(Head, Module, Given),
        (   var(Given) -> '$written_head'(Module, Flat, Given)
        ;   Given = _:_ -> '$written_head'([], Flat, Given)
        ;   '$symbol'(Head, Flat, _)
        ),
        '$written_body'(Stored, Body)
    ;   '$clause'(Head, Body, Plain, Clause),
        '$reference'(Plain, Clause, Reference)
    ).

'$clause'(Head0, Body, Head, Clause) :-
    '$expose'(Head0),
    '$symbol'(Head0, Head, Home),
    (   '$table'(Head, 2, Table)
    ->  true
    ;   \+ callable(Head)
    ->  '$wrong_type'(callable, Head, clause/2)
    ;   Head = Module:_
    ->  '$wrong_type'(module, Module, clause/2)
    ;   '$built_in'(Head),
        functor(Head, Name, Arity),
        '$error'(permission_error(access, private_procedure, Name/Arity), clause/2)
    ),
    ( Home == user -> '$clauses'(Head, Body, Clause, Table) ; '$module_clauses'(Head, Body, Clause, Table) ).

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
    ->  '$create_dynamic'(Head), '$table'(Head, 1, Table), '$erase'(Table, Clause)
    ;   '$error'(existence_error(db_reference, Reference), erase/1)
    ).

instance(Reference, Clause) :-
    must_be(nonvar, Reference),
    clause(Head, Body, Reference),
    ( Body == true -> Clause = Head ; Clause = (Head :- Body) ).

retract(Clause) :-
    '$effect',
    '$fact_table'(Clause, Head, Table),
    ( Table == [] -> '$retract'(Clause) ; '$clauses'(Head, true, Found, Table), '$erase'(Table, Found) ).

'$retract'(Clause) :-
    '$clause_parts'(Clause, Qualified, _, Body),
    ( '$own_table'(Qualified, Head, Home, Table) -> true ; '$check_retractable'(Qualified), fail ),
    ( Home == user -> '$clauses'(Head, Body, Found, Table) ; '$module_clauses'(Head, Body, Found, Table) ),
    '$erase'(Table, Found).

retractall(Head) :-
    '$effect',
    '$erase_matching'(Head, Done),
    ( Done == true -> '$idle' ; '$create_dynamic'(Head) ).

'$erase'(Table, Clause) :- '$effect', '$erase_clause'(Table, Clause).

abolish(Indicator) :- '$abolish'(Indicator).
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
