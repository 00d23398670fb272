% Dicts, their functional notation, and library(dicts). `terms/dicts.py` has the form of a dict.

is_dict(Term) :- compound(Term), functor(Term, 'C\'dict\'', _).
is_dict(Term, Tag) :- is_dict(Term), arg(1, Term, Tag).

'$dict_arity'(Dict, Arity, Caller) :-
    ( compound(Dict), functor(Dict, 'C\'dict\'', Arity) -> true ; '$wrong_type'(dict, Dict, Caller) ).

'$dict_key'(Key, Caller) :- ( atom(Key) -> true ; '$small'(Key) -> true ; '$wrong_type'('dict-key', Key, Caller) ).

% Place is the number of the argument that holds the value of Key.
'$dict_place'(Key, Dict, Place, Caller) :-
    '$dict_arity'(Dict, Arity, Caller),
    Size is Arity >> 1,
    (   var(Key)
    ->  between(1, Size, Number),
        Place is 2 * Number,
        At is Place + 1,
        '$arg'(At, Dict, Key)
    ;   '$dict_key'(Key, Caller),
        '$dict_search'(1, Size, Key, Dict, Place)
    ).

'$dict_search'(Low, High, Key, Dict, Place) :-
    Low =< High,
    Middle is (Low + High) >> 1,
    At is 2 * Middle + 1,
    '$arg'(At, Dict, Found),
    (   Found == Key
    ->  Place is At - 1
    ;   Found @< Key
    ->  Above is Middle + 1,
        '$dict_search'(Above, High, Key, Dict, Place)
    ;   Below is Middle - 1,
        '$dict_search'(Low, Below, Key, Dict, Place)
    ).

get_dict(Key, Dict, Value) :- '$dict_place'(Key, Dict, Place, get_dict/3), '$arg'(Place, Dict, Value).

get_dict(Key, Dict, Old, Value, New) :- get_dict(Key, Dict, Old), put_dict(Key, Dict, Value, New).

b_set_dict(Key, Dict, Value) :- '$dict_slot'(Key, Dict, Place, b_set_dict/3), setarg(Place, Dict, Value).
nb_set_dict(Key, Dict, Value) :- '$dict_slot'(Key, Dict, Place, nb_set_dict/3), nb_setarg(Place, Dict, Value).
nb_link_dict(Key, Dict, Value) :- nb_set_dict(Key, Dict, Value).

'$dict_slot'(Key, Dict, Place, Caller) :-
    '$dict_key'(Key, Caller),
    ( '$dict_place'(Key, Dict, Place, Caller) -> true ; '$error'(existence_error(key, Key, Dict), Caller) ).

dict_pairs(Dict, Tag, Pairs) :-
    (   var(Dict)
    ->  ( is_list(Pairs), member(Item, Pairs), Item \= _-_ -> '$wrong_type'(pair, Item, dict_pairs/3) ; true ),
        '$dict_create'(Dict, Tag, Pairs, dict_pairs/3)
    ;   '$dict_of'(Dict, Whole, dict_pairs/3),
        Whole =.. [_, Tag|Parts],
        '$dict_parts'(Parts, Pairs)
    ).

'$dict_parts'([], []).
'$dict_parts'([Value, Key|Parts], [Key-Value|Pairs]) :- '$dict_parts'(Parts, Pairs).

dict_create(Dict, Tag, Items) :- '$dict_create'(Dict, Tag, Items, dict_create/3).

'$dict_create'(Dict, Tag, Items, Caller) :-
    must_be(list, Items),
    '$dict_items'(Items, Pairs, Caller),
    keysort(Pairs, Sorted),
    '$dict_arguments'(Sorted, [], Parts, Caller),
    Dict =.. ['C\'dict\'', Tag|Parts].

'$dict_items'([], [], _).
'$dict_items'([Item|Items], [Key-Value|Pairs], Caller) :-
    (   compound(Item), ( Item = Key-Value ; Item = (Key = Value) ; Item = Key:Value ; Item =.. [Key, Value] )
    ->  '$dict_key'(Key, Caller)
    ;   '$wrong_type'(pair, Item, Caller)
    ),
    '$dict_items'(Items, Pairs, Caller).

'$dict_arguments'([], _, [], _).
'$dict_arguments'([Key-Value|Pairs], Previous, [Value, Key|Parts], Caller) :-
    ( Key == Previous -> '$error'(duplicate_key(Key), Caller) ; '$dict_arguments'(Pairs, Key, Parts, Caller) ).

% A list of pairs or options may stand for a dict.
'$dict_of'(Given, Dict, Caller) :-
    ( is_list(Given) -> '$dict_create'(Dict, _, Given, Caller) ; '$dict_arity'(Given, _, Caller), Dict = Given ).

put_dict(Added, Given, New) :-
    '$dict_of'(Added, Over, put_dict/3),
    Over =.. [_, _|Parts],
    '$dict_put'(Parts, Given, New, put_dict/3).

put_dict(Key, Given, Value, New) :- '$dict_key'(Key, put_dict/4), '$dict_put'([Value, Key], Given, New, put_dict/4).

'$dict_put'(Over, Given, New, Caller) :-
    '$dict_of'(Given, Dict, Caller),
    Dict =.. [Name, Tag|Under],
    '$dict_merge'(Over, Under, Parts),
    New =.. [Name, Tag|Parts].

'$dict_merge'([], Under, Under).
'$dict_merge'([Value, Key|Over], Under, Parts) :-
    (   Under = [Old, Other|Rest], Other @=< Key
    ->  ( Other == Key -> Parts = More ; Parts = [Old, Other|More] ),
        '$dict_merge'([Value, Key|Over], Rest, More)
    ;   Parts = [Value, Key|More],
        '$dict_merge'(Over, Under, More)
    ).

del_dict(Key, Dict, Value, New) :-
    get_dict(Key, Dict, Value),
    dict_pairs(Dict, Tag, Pairs),
    selectchk(Key-_, Pairs, Rest),
    dict_pairs(Smaller, Tag, Rest),
    New = Smaller.

Part :< Whole :- '$dict_select'(Part, Whole, _).

select_dict(Part, Whole, Rest) :- '$dict_select'(Part, Whole, Pairs), dict_create(Rest, _, Pairs).

'$dict_select'(Part, Whole, Rest) :- '$dict_overlap'(Part, Whole, (:<)/2, [], Rest).

One >:< Other :- '$dict_overlap'(One, Other, (>:<)/2, _, _).

% Unifies the tags and the values of common keys. Left and Right are the pairs that only one has.
'$dict_overlap'(One, Other, Caller, Left, Right) :-
    '$dict_of'(One, A, Caller), dict_pairs(A, Tag, As),
    '$dict_of'(Other, B, Caller), dict_pairs(B, Tag, Bs),
    '$dict_align'(As, Bs, Left, Right).

'$dict_align'(As, Bs, Left, Right) :-
    (   As = [K1-V1|A], Bs = [K2-V2|B]
    ->  (   K1 == K2 -> V1 = V2, '$dict_align'(A, B, Left, Right)
        ;   K1 @< K2 -> Left = [K1-V1|More], '$dict_align'(A, Bs, More, Right)
        ;   Right = [K2-V2|More], '$dict_align'(As, B, Left, More)
        )
    ;   Left = As, Right = Bs
    ).

%!  '.'(+Dict, +Function, -Value)
%   What the loader turns `Dict.Function` into.
'.'(Given, Function, Value) :-
    '$dict_of'(Given, Dict, '.'/3),
    (   var(Function)
    ->  get_dict(Function, Dict, Value)
    ;   compound(Function)
    ->  '$dict_function'(Function, Dict, Value)
    ;   '$dict_slot'(Function, Dict, Place, '.'/3),
        '$arg'(Place, Dict, Value)
    ).

'$dict_function'(get(Path), Dict, Value) :- !, '$dict_get_path'(Path, Dict, Value).
'$dict_function'(get(Path, Default), Dict, Value) :-
    !,
    ( '$dict_get_path'(Path, Dict, Found) *-> Value = Found ; Value = Default ).
'$dict_function'(put(Added), Dict, New) :- !, put_dict(Added, Dict, New).
'$dict_function'(put(Path, Value), Dict, New) :- !, '$dict_put_path'(Path, Dict, Value, New).
'$dict_function'(Function, Dict, Value) :- arg(1, Dict, Module), call(Module:Function, Dict, Value).

'$dict_get_path'(Path, Dict, Value) :-
    ( nonvar(Path), Path = Front/Key -> '$dict_get_path'(Front, Dict, Inner) ; Key = Path, Inner = Dict ),
    get_dict(Key, Inner, Value).

'$dict_put_path'(Path, Dict, Value, New) :-
    (   nonvar(Path), Path = Front/Key
    ->  ( '$dict_reach'(Front, Dict, Inner) -> true ; dict_create(Inner, _, []) ),
        put_dict(Key, Inner, Value, Changed),
        '$dict_put_path'(Front, Dict, Changed, New)
    ;   put_dict(Path, Dict, Value, New)
    ).

'$dict_reach'(Path, Dict, Inner) :-
    ( nonvar(Path), Path = Front/Key -> '$dict_reach'(Front, Dict, Outer) ; Key = Path, Outer = Dict ),
    get_dict(Key, Outer, Inner),
    is_dict(Inner).

dict_options(Dict, Options) :-
    (   var(Dict)
    ->  '$dict_items'(Options, Pairs, dict_options/2),
        sort(1, @<, Pairs, Unique),
        dict_create(Dict, _, Unique)
    ;   dict_pairs(Dict, _, Pairs),
        maplist('$dict_option', Pairs, Options)
    ).

'$dict_option'(Key-Value, Option) :- Option =.. [Key, Value].

dict_keys(Dict, Keys) :- dict_pairs(Dict, _, Pairs), pairs_keys(Pairs, Keys).

dict_size(Dict, Size) :- '$dict_arity'(Dict, Arity, dict_size/2), Size is Arity >> 1.

dicts_same_tag(Dicts, Tag) :- maplist('$dict_tag'(Tag), Dicts).

'$dict_tag'(Tag, Dict) :- is_dict(Dict, Tag).

dicts_same_keys(Dicts, Keys) :- maplist('$dict_has_keys'(Keys), Dicts).

'$dict_has_keys'(Keys, Dict) :-
    ( var(Dict) -> pairs_keys(Pairs, Keys), dict_create(Dict, _, Pairs) ; dict_keys(Dict, Keys) ).

dict_fill(Filler, _, _, Value) :- copy_term(Filler, Value).

dict_no_fill(_, _, _) :- fail.

dicts_to_same_keys(Dicts, OnEmpty, Filled) :-
    '$dicts_keys'(Dicts, Keys),
    maplist('$dict_filled'(Keys, OnEmpty), Dicts, Filled).

'$dicts_keys'(Dicts, Keys) :- maplist(dict_keys, Dicts, Sets), ord_union(Sets, Keys).

'$dict_filled'(Keys, OnEmpty, Dict, Filled) :-
    convlist('$dict_entry'(OnEmpty, Dict), Keys, Pairs),
    is_dict(Dict, Tag),
    dict_create(Filled, Tag, Pairs).

'$dict_entry'(OnEmpty, Dict, Key, Key-Value) :-
    ( get_dict(Key, Dict, Found) -> Value = Found ; call(OnEmpty, Key, Dict, Value) ).

dicts_slice(Keys, Dicts, Slices) :- sort(Keys, Set), maplist('$dict_filled'(Set, dict_no_fill), Dicts, Slices).

dicts_join(Key, Some, Others, Joined) :- append(Some, Others, Dicts), dicts_join(Key, Dicts, Joined).

dicts_join(Key, Dicts, Joined) :-
    map_list_to_pairs(get_dict(Key), Dicts, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist('$dicts_joined', Groups, Joined).

'$dicts_joined'(_-[First|Others], Joined) :- foldl('$dict_join', Others, First, Joined).

'$dict_join'(Dict, Sum, Joined) :- Dict >:< Sum, put_dict(Dict, Sum, Joined).

dicts_to_compounds(Dicts, Keys, OnEmpty, Compounds) :-
    ( var(Keys) -> '$dicts_keys'(Dicts, Keys) ; true ),
    maplist('$dict_compound'(Keys, OnEmpty), Dicts, Compounds).

'$dict_compound'(Keys, OnEmpty, Dict, Compound) :-
    (   var(Dict)
    ->  compound_name_arguments(Compound, Tag, Values),
        pairs_keys_values(Pairs, Keys, Values),
        dict_create(Dict, Tag, Pairs)
    ;   is_dict(Dict, Tag),
        ( var(Tag) -> Tag = row ; true ),
        maplist('$dict_entry'(OnEmpty, Dict), Keys, Pairs),
        pairs_values(Pairs, Values),
        compound_name_arguments(Compound, Tag, Values)
    ).
