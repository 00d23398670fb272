% The directives of format/2, its column stops and its errors.

% Each case prints its own output, then its solutions or its error.
main :-
    forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Outcome), Ball, formal(Ball, Outcome)),
    numbervars(Outcome, 0, _),
    format(" => ~q~n", [Outcome]).

formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).

case(format("plain")).
case(format("a~w", [])).
case(format("a", [x])).
case(format("a~z", [x])).
case(format("~w", one)).
case(format(_, [])).
case(format(f(x), [])).
case(format([0'a], [])).
case(format("~w ~q ~p ~a", ['A b','A b','A b','A b'])).
case(format("~i~w~~", [a,b])).
case(format("a~2nb~0n~N~Nc", [])).

case(format("~d", [1.5])).
case(format("~d", [a])).
case(format("~d", [1+2])).
case(format("~D ~2d ~2D ~1D", [1234567,-5,1234567,-123456])).
case(format("~I ~2I ~:d", [-1234567,12345,1234])).
case(format("~r ~8r ~16r ~16R ~2r", [100,-9,255,255,0])).
case(format("~40r", [1])).
case(format("~8r", [1.0])).
case(format("~D", [100000000000000000000000])).

case(format("~f ~2f ~0f ~0f ~2f", [3.14159,1/4,0.5,1.5,0.125])).
case(format("~2f ~0f ~4f", [100000000000000000000001,3,-7])).
case(format("~2f ~2f ~e", [inf,nan,inf])).
case(format("~20f ~2f", [0.1,-0.004])).
case(format("~e ~3e ~g ~3g ~g", [1234.5,12,0.5,0.1,10])).
case(format("~2f", [a])).
case(format("~*f", [3,2.0])).

case(format("~a", [f(x)])).
case(format("~a ~a", [1.5,"s"])).
case(format("~s ~s ~3s", [[0'a],"b","abcde"])).
case(format("~s", [1])).
case(format("~c~3c~*c", [104,105,2,0'-])).
case(format("~c", [a])).
case(format("~*c", [a,1])).
case(format("~W", [f('A'),[quoted(true)]])).
case(format("~k", [[a,'B'+X,X,_]])).
case(format("<~@>", [write(inner)])).
case(format("a~@b", [fail])).
case(format("a~@b", [throw(ball)])).

case(format("~w~10|~w", [left,next])).
case(format("~t~w~10|", [right])).
case(format("~t~w~t~10|x", [mid])).
case(format("~`*t~w~`-t~t~12|x", [ab])).
case(format("~ta~tb~t~6|x", [])).
case(format("~ta~tb~t~7|x", [])).
case(format("~ta~tb~tc~t~8|x", [])).
case(format("~ta~tb~tc~t~9|x", [])).
case(format("~ta~tb~tc~td~t~11|x", [])).
case(format("abcdef~3|~w~t~4+x", [a])).
case(format("abcdef~3|~w~t~8|x", [a])).
case(format("~ta~4|~n~tb~4+c", [])).
case(format("~ta~nb~6|c", [])).
case(format("a\tb~t~12|x", [])).
case(format("~+x", [])).
case(format("ab~|~`0t~d~3+", [7])).
case(format("~48t~d~4|", [7])).
case(format("abc~t~w~w", [a])).
case((write(abc), format("~w~6+x", [a]))).
case((write('a\t'), format("~w~12|x", [a]))).
case((write(abc), format("~Nx"))).

case(format(atom(_), "~w", [a])).
case(format(string(_), "~ta~3|", [])).
case(format(codes(_, _), "a", [])).
case(format(chars(_), "ab", [])).
case(format(foo(_), "a", [])).
case(format(_, "a", [])).
case(format(nowhere, "a", [])).
case(format(user_output, "~a", [a])).
case(format(atom(_), "~@", [write(x)])).
case(ansi_format([bold], "a~w", [b])).

case(writef("a%wb%d\\n%s\\l%p %10L|%5R|%7C|%3r", [x,y,[97,98],'A',a,b,c,d])).
case(writef('%w\\65\\\\ %n%r', [a,65,x,3])).
case(writef('%w')).
case(swritef(_, '%w-%w', [a,b])).
