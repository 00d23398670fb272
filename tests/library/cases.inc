% Runs every case/1 of the including file, and prints the values of its variables in each solution.

main :- forall(case(Goal), report(Goal)).

report(Goal) :-
    term_variables(Goal, Variables),
    show(Goal),
    catch(forall(Goal, (write('    '), show(Variables))), Ball, report_ball(Ball)).

report_ball(Ball) :-
    ( Ball = error(Formal, _) -> true ; Formal = Ball ),
    write('    throws '),
    show(Formal).

show(Term) :-
    copy_term_nat(Term, Copy),
    numbervars(Copy, 0, _),
    writeq(Copy),
    nl.

% Succeeds only for a solution that leaves no choice point.
no_choice(Goal) :-
    call_cleanup(Goal, Finished = true),
    Finished == true.
