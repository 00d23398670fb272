% Option lists, whose members are Name(Value) or Name = Value. A dict may stand for one.

option(Option, Options) :-
    '$option_take'(Option, Options, Found, _),
    Option = Found.

option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :-
    '$option_take'(Option, Options, Found, Rest),
    Option = Found.

select_option(Option, Options, Rest, Default) :-
    (   '$option_take'(Option, Options, Found, Others)
    ->  Option = Found,
        Rest = Others
    ;   arg(1, Option, Default),
        Rest = Options
    ).

% Found is the first option with the name and arity of Option. Name(Value) goes before Name = Value.
'$option_take'(Option, Options, Found, Rest) :-
    is_dict(Options),
    !,
    Option =.. [Name, _],
    del_dict(Name, Options, Value, Rest),
    Found =.. [Name, Value].
'$option_take'(Option, Options, Found, Rest) :-
    functor(Option, Name, Arity),
    functor(Found, Name, Arity),
    must_be(list_or_partial_list, Options),
    (   selectchk(Found, Options, Others)
    ->  true
    ;   Found =.. [Name, Value],
        selectchk(Name = Value, Options, Others)
    ),
    Rest = Others.

merge_options(New, Old, Merged) :- is_dict(Old), !, put_dict(New, Old, Merged).
merge_options(New, Old, Merged) :- is_dict(New), !, dict_options(New, List), merge_options(List, Old, Merged).
merge_options(New, Old, Merged) :-
    append(New, Old, All),
    '$option_keyed'(All, Keyed),
    ( ( New == [] ; Old == [] ) -> Unique = Keyed ; sort(1, @<, Keyed, Unique) ),
    pairs_values(Unique, Merged).

'$option_keyed'([], []).
'$option_keyed'([Given|Options], [Name/Arity-Option|Keyed]) :-
    '$option_canonical'(Given, Option),
    functor(Option, Name, Arity),
    '$option_keyed'(Options, Keyed).

'$option_canonical'(Given, Option) :-
    ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given ).

meta_options(IsMeta, Qualified, Options) :-
    strip_module(Qualified, Module, Given),
    '$option_qualify'(Given, IsMeta, Module, Options).

'$option_qualify'([], _, _, []).
'$option_qualify'([Given|Rest], IsMeta, Module, [Option|Options]) :-
    (   Given = (Name = Value), call(IsMeta, Name)
    ->  Option = (Name = Module:Value)
    ;   Given =.. [Name, Value], call(IsMeta, Name)
    ->  Option =.. [Name, Module:Value]
    ;   Option = Given
    ),
    '$option_qualify'(Rest, IsMeta, Module, Options).
