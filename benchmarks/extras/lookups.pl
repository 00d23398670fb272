% Look up scattered rows by one argument, and print the seconds that it took.
% The first look-up builds the index and is not timed.

lookups(Argument, Rows, Times) :-
    findall(N-Key, (between(1, 5000, I), N is I * 7919 mod Rows + 1, key(Argument, N, Key)), Keys),
    Keys = [First|_],
    found(Argument, First),
    Passes is Times // 5000,
    get_time(Start),
    forall(between(1, Passes, _), maplist(found(Argument), Keys)),
    get_time(End),
    Seconds is End - Start,
    writeln(Seconds).

key(1, N, N).
key(2, N, Name) :- atom_concat(name, N, Name).
key(3, N, Value) :- Value is 3 * N + 1.

found(1, N-Key) :- row(Key, _, Value), Value =:= 3 * N + 1.
found(2, N-Key) :- row(M, Key, _), M == N.
found(3, N-Key) :- row(M, _, Key), M == N.
