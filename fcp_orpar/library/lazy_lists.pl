% Lists that are made a slice at a time, when their end is unified with something. A slice is made once:
% it is kept across backtracking, and collected when nothing can reach it.

%!  lazy_list(:Next, -List)
%   call(Next, Slice, Tail) gives the next elements, and closes Tail at the end.
lazy_list(Next, List) :- lazy_list('$lazy_stateless'(Next), [], List).

'$lazy_stateless'(Next, State, State, slice(Slice, Tail)) :- call(Next, Slice, Tail).

%!  lazy_list(:Next, +State, -List)
%   call(Next, State0, State, Element) gives one element, and fails at the end.
lazy_list(Next, State, List) :-
    functor(Kept, kept, 1),
    freeze(List, '$lazy_unfold'(Kept, Next, State, List)).

'$lazy_unfold'(Kept, Next, State, List) :-
    '$arg'(1, Kept, Before),
    ( var(Before) -> '$lazy_slice'(Next, State, Slice), nb_setarg(1, Kept, Slice) ; true ),
    '$arg'(1, Kept, List).

'$lazy_slice'(Next, State0, Slice) :-
    (   call(Next, State0, State, Made)
    ->  ( Next = '$lazy_stateless'(_) -> Made = slice(Slice, Tail) ; Slice = [Made|Tail] ),
        (   nonvar(Tail) -> true
        ;   Slice == Tail -> '$lazy_slice'(Next, State, Slice)
        ;   lazy_list(Next, State, Tail)
        )
    ;   Slice = []
    ).

% The slice that has been made for this end of a list, if any.
'$lazy_kept'(Tail, Slice) :-
    attvar(Tail),
    get_attr(Tail, freeze, Goal),
    strip_module(Goal, _, '$lazy_unfold'(kept(Slice), _, _, _)),
    nonvar(Slice).

lazy_list_materialize(List) :- lazy_list_length(List, _).

lazy_list_length(List, Length) :- '$lazy_length'(List, 0, Length).

'$lazy_length'(List, Before, Length) :-
    '$skip_list'(Known, List, Tail),
    Seen is Before + Known,
    (   attvar(Tail), Tail = [_|_] -> '$lazy_length'(Tail, Seen, Length)
    ;   ( attvar(Tail) ; Tail == [] ) -> Tail = [], Length = Seen
    ;   type_error(lazy_list, Tail)
    ).

% There are no engines to suspend a goal in, so each slice runs it again, and is as long as all before it.
lazy_findall(Template, Goal, List) :- lazy_findall(1, Template, Goal, List).

lazy_findall(Chunk, Template, Goal, List) :-
    must_be(positive_integer, Chunk),
    copy_term(Template-Goal, Copy),
    lazy_list('$lazy_solution'(Chunk, Copy), 0-[], List).

'$lazy_solution'(Chunk, Template-Goal, Count-Waiting, State, Solution) :-
    (   Waiting = [Solution|Rest]
    ->  State = Count-Rest
    ;   More is max(Chunk, Count),
        findall(Template, limit(More, offset(Count, Goal)), [Solution|Rest]),
        length(Rest, Others),
        Found is Count + Others + 1,
        State = Found-Rest
    ).

lazy_get_codes(Stream, Count, Codes, Tail) :-
    read_string(Stream, Count, Text),
    '$lazy_codes'(Text, Codes, Tail).

'$lazy_codes'(Text, Codes, Tail) :-
    ( Text == "" -> Codes = [], Tail = [] ; string_codes(Text, Read), append(Read, Tail, Codes) ).

lazy_read_terms(Stream, Options, Terms, Tail) :-
    select_option(chunk(Count), Options, ReadOptions, 10),
    '$lazy_items'(Count, '$lazy_term'(ReadOptions), Stream, Terms, Tail).

'$lazy_term'(Options, Stream, Term) :- copy_term(Options, Fresh), read_term(Stream, Term, Fresh).

lazy_read_lines(Stream, Options, Lines, Tail) :-
    option(chunk(Count), Options, 10),
    option(as(Type), Options, string),
    must_be(oneof([atom, string, codes, chars]), Type),
    '$lazy_items'(Count, '$lazy_line'(Type), Stream, Lines, Tail).

'$lazy_line'(Type, Stream, Line) :-
    read_line_to_string(Stream, Text),
    ( Text == end_of_file -> Line = Text ; Sink =.. [Type, Line], format(Sink, '~s', [Text]) ).

'$lazy_items'(Count, Read, Stream, Items, Tail) :-
    (   Count =< 0
    ->  Items = Tail
    ;   call(Read, Stream, Item),
        (   Item == end_of_file
        ->  Items = [], Tail = []
        ;   Items = [Item|Rest],
            Left is Count - 1,
            '$lazy_items'(Left, Read, Stream, Rest, Tail)
        )
    ).
