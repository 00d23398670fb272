% print_term/2 on terms that fit a line, and on those that do not.
shown(Term, Options) :- print_term(Term, [right_margin(30)|Options]), nl.

main :-
    Long = [aaaaaaaaaa, bbbbbbbbbb, cccccccccc],
    forall(member(Term, [ f(a, 'B', "s"), f(X, _, X), Long, f(Long, g(Long), x), [Long, Long|_], [k-Long, j-[a]], Long = Long,
                          tag{a:Long}, [aaaaaaaaaaaaaaaaaaaaaaaaa, b], f(aaaaaaaaaaaaaaaaaaaaaaaaa, b), a_long_name(Long) ]),
           shown(Term, [])),
    forall(member(Option, [tab_width(0), indent_arguments(false), left_margin(4)]), shown(a_long_name(Long, x), [Option])).
