% Dealing the items of one to three lists into chunks, each of which is worth a branch of its own.

%!  '$chunks'(+Closure, +Lists, -Columns, -Chunks) is semidet.
%   Columns are the Lists as they will be once they have one length; the Lists themselves are left unbound.
%   A chunk is Slices-Variables. It fails unless no chunk can see what another binds.
'$chunks'(Closure, Lists, Columns, Chunks) :-
    '$item_count'(Lists, Count),
    '$columns'(Lists, Count, Columns, Tails),
    Size is (Count + 255) // 256,
    '$deal'(Count, Size, Columns, Chunks, Groups),
    '$closure_variables'(Closure, Own),
    '$are_apart'([Tails, Own|Groups]).

'$item_count'([List|Lists], Count) :- ( is_list(List) -> length(List, Count) ; '$item_count'(Lists, Count) ).

'$columns'([], _, [], []).
'$columns'([List|Lists], Count, [Column|Columns], Tails) :-
    '$skip_list'(Known, List, Tail),
    (   Tail == []
    ->  Known =:= Count, Column = List, Tails = Others
    ;   var(Tail), Known =< Count,
        Missing is Count - Known,
        length(Fresh, Missing),
        '$slice'(Known, List, Column, Fresh, _),
        Tails = [Tail|Others]
    ),
    '$columns'(Lists, Count, Columns, Others).

'$deal'(0, _, _, [], []) :- !.
'$deal'(Count, Size, Columns, [Slices-Variables|Chunks], [Variables|Groups]) :-
    Taken is min(Size, Count),
    '$slices'(Columns, Taken, Slices, Rests),
    term_variables(Slices, Variables),
    Left is Count - Taken,
    '$deal'(Left, Size, Rests, Chunks, Groups).

'$slices'([], _, [], []).
'$slices'([List|Lists], Size, [Slice|Slices], [Rest|Rests]) :-
    '$slice'(Size, List, Slice, [], Rest),
    '$slices'(Lists, Size, Slices, Rests).

% Slice is the first Size items of List, and then End.
'$slice'(0, List, Slice, End, Rest) :- !, Slice = End, Rest = List.
'$slice'(Size, [A, B, C, D, E, F, G, H|List], Slice, End, Rest) :-
    Size >= 8,
    !,
    Slice = [A, B, C, D, E, F, G, H|More],
    Fewer is Size - 8,
    '$slice'(Fewer, List, More, End, Rest).
'$slice'(Size, [A|List], [A|More], End, Rest) :- Fewer is Size - 1, '$slice'(Fewer, List, More, End, Rest).

% A closure may have only variables that each call copies, as a lambda does.
'$closure_variables'(Closure, Variables) :-
    strip_module(Closure, _, Plain),
    term_variables(Plain, Variables),
    (   Variables == []
    ->  true
    ;   nonvar(Plain),
        (   Plain = (Params>>_)
        ->  nonvar(Params), ( Params = Shared/_ -> ground(Shared) ; true )
        ;   Plain = \_
        )
    ).

'$are_apart'(Groups) :-
    '$total_length'(Groups, 0, Count),
    term_variables(Groups, Distinct),
    length(Distinct, Count),
    ( '$coroutining' -> term_attvars(Distinct, []) ; true ).

'$total_length'([], Total, Total).
'$total_length'([List|Lists], Before, Total) :-
    '$skip_list'(Length, List, _),
    After is Before + Length,
    '$total_length'(Lists, After, Total).

'$map_lists'([As], Goal) :- !, '$apply_map'(As, Goal).
'$map_lists'([As, Bs], Goal) :- !, '$apply_map'(As, Bs, Goal).
'$map_lists'([As, Bs, Cs], Goal) :- '$apply_map'(As, Bs, Cs, Goal).
