% Fibonacci numbers, with the two recursive calls side by side. No threshold is needed.
%
%     fcp-orpar solve examples/fibo.pl -g 'fibo(40, F)'

fibo(N, F) :- N < 2, !, F = N.
fibo(N, F) :-
    N1 is N - 1,
    N2 is N - 2,
    fibo(N1, F1) & fibo(N2, F2),
    F is F1 + F2.

main :-
    fibo(22, F),
    writeln(F).
