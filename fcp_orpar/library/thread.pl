% SWI-Prolog's library(thread), without threads: the goals become alternatives, which workers share.
% The number of workers is that of the search, so the options that count threads are only checked.

concurrent_maplist(Goal, As) :- length(As, _), !, '$concurrent_map'(Goal, [As]).
concurrent_maplist(Goal, As, Bs) :- '$concurrent_map'(Goal, [As, Bs]).
concurrent_maplist(Goal, As, Bs, Cs) :- '$concurrent_map'(Goal, [As, Bs, Cs]).

% With ground inputs and no outputs yet, each chunk can make its own list of them.
'$concurrent_map'(Goal, Lists) :-
    append(Inputs, [Outputs], Lists), var(Outputs), ground(Inputs),
    '$chunks'(Goal, Inputs, _, Given),
    !,
    maplist('$with_outputs', Given, Chunks, Parts),
    '$concurrent_chunks'(Chunks, Goal),
    append(Parts, Outputs).
'$concurrent_map'(Goal, Lists) :-
    (   '$chunks'(Goal, Lists, Columns, Chunks), '$items_are_apart'(Lists, Columns)
    ->  Lists = Columns,
        '$concurrent_chunks'(Chunks, Goal)
    ;   \+ '$lengths_differ'(Lists),
        once('$map_lists'(Lists, Goal))
    ).

'$with_outputs'(Inputs-_, Slices-Outputs, Outputs) :- append(Inputs, [Outputs], Slices).

'$lengths_differ'(Lists) :- '$item_count'(Lists, Count), \+ '$columns'(Lists, Count, _, _).

% Within a chunk each item gets one try, which is too few for items that depend on one another.
'$items_are_apart'(Lists, _) :- forall(member(List, Lists), ( var(List) ; ground(List) )), !.
'$items_are_apart'(_, Columns) :-
    Columns = [Column|_],
    same_length(Column, Groups),
    '$item_variables'(Columns, Groups),
    '$are_apart'(Groups).

'$item_variables'([As], Groups) :- !, '$apply_map'(As, Groups, term_variables).
'$item_variables'([As, Bs|Columns], Groups) :-
    pairs_keys_values(Pairs, As, Bs),
    '$item_variables'([Pairs|Columns], Groups).

'$concurrent_chunks'([], _) :- !.
'$concurrent_chunks'([Slices-_], Goal) :- !, '$once_each'(Slices, Goal).
'$concurrent_chunks'(Chunks, Goal) :-
    Table =.. [chunks|Chunks],
    findall(Variables, '$chunk_answer'(Table, Goal, Variables), Answers),
    pairs_values(Chunks, Answers).

'$chunk_answer'(Table, Goal, Variables) :-
    functor(Table, _, Count),
    between(1, Count, Index),
    arg(Index, Table, Slices-Variables),
    '$truth'('$once_each'(Slices, Goal), Truth),
    ( Truth == true -> true ; !, fail ).

% It is marked as a bag for the same reason as '$first_answer'/3.
'$truth'(Goal, Truth) :- call(Goal), !, Truth = true.
'$truth'(_, false) :- '$bag_close'(_, []).

'$once_each'([As], Goal) :- !, '$once_map'(As, Goal).
'$once_each'([As, Bs], Goal) :- !, '$once_map'(As, Bs, Goal).
'$once_each'([As, Bs, Cs], Goal) :- '$once_map'(As, Bs, Cs, Goal).

'$once_map'([], _).
'$once_map'([A|As], Goal) :- call(Goal, A), !, '$once_map'(As, Goal).

'$once_map'([], [], _).
'$once_map'([A|As], [B|Bs], Goal) :- call(Goal, A, B), !, '$once_map'(As, Bs, Goal).

'$once_map'([], [], [], _).
'$once_map'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), !, '$once_map'(As, Bs, Cs, Goal).

concurrent(Threads, Qualified, Options) :-
    ( Threads = 1 -> true ; must_be(positive_integer, Threads) ),
    strip_module(Qualified, Module, Goals),
    must_be(list(callable), Goals),
    must_be(list, Options),
    forall(member(Option, Options), '$thread_option'(Option)),
    '$concurrent_map'('$once_in'(Module), [Goals]).

'$thread_option'(Option) :- ( compound(Option) -> true ; '$wrong_type'(option, Option, concurrent/3) ).

'$once_in'(user, Goal) :- !, once(Goal).
'$once_in'(Module, Goal) :- once(Module:Goal).

concurrent_forall(Condition, Action) :- \+ ( call(Condition), '$truth'(Action, Truth), Truth == false ).
concurrent_forall(Condition, Action, Options) :- '$threads_option'(Options), concurrent_forall(Condition, Action).

% The generator's alternatives are shared like any others, and each takes its test along.
concurrent_and(Generator, Test) :- call(Generator), call(Test).
concurrent_and(Generator, Test, Options) :- '$threads_option'(Options), concurrent_and(Generator, Test).

'$threads_option'(Options) :- must_be(list, Options), ( option(threads(Count), Options) -> _ is Count ; true ).

first_solution(Template, Qualified, Options) :-
    strip_module(Qualified, Module, Goals),
    must_be(list, Goals),
    must_be(list, Options),
    option(on_fail(OnFail), Options, stop),
    option(on_error(OnError), Options, stop),
    '$first_to_end'(Goals, Module, Template, OnFail, OnError, Ending),
    ( Ending = [threw(Ball)] -> throw(Ball) ; Ending = [solved(Template)] ).

'$first_to_end'(Goals, Module, Template, OnFail, OnError, Ending) :-
    member(Goal, Goals),
    '$ending'('$once_in'(Module, Goal), Template, Ending),
    ( Ending == [] -> OnFail == stop ; Ending = [threw(_)] -> OnError == stop ; true ),
    commit.

% A findall that stays with one worker. The end of a shared one waits for its turn, and so could not win.
'$ending'(Goal, Template, _) :-
    '$depth'(Bag),
    catch(( call(Goal), Ending = solved(Template) ), Ball, Ending = threw(Ball)),
    '$bag_add'(Bag, Ending),
    fail.
'$ending'(_, _, Endings) :- '$bag_close'(Endings, []).
