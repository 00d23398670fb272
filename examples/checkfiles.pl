% Find the files that every one of several lists names, but that do not exist. Files are numbers here,
% and a loop stands for the time that a look at the disk takes.
%
%     fcp-orpar solve examples/checkfiles.pl -g 'checkfiles([2, 3, 4, 6], File)'

checkfiles(Lists, File) :-
    missing_from_each(Lists, Files),
    maplist(=(File), Files).

missing_from_each([], []).
missing_from_each([List|Lists], [File|Files]) :-
    missing(List, File) & missing_from_each(Lists, Files).

missing(List, File) :-
    listed(List, File),
    \+ on_disk(File).

% List N names the multiples of N.
listed(List, File) :-
    between(1, 60, File),
    File mod List =:= 0.

on_disk(File) :-
    pause(20000),
    File mod 5 < 3.

pause(0) :- !.
pause(N) :- M is N - 1, pause(M).

main :-
    forall(checkfiles([2, 3, 4, 6], File), writeln(File)).
