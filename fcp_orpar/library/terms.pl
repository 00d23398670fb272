% Comparing, unifying and rewriting whole terms.

subsumes_term(General, Specific) :-
    \+ \+ ( '$unifier'(General, Specific, _),
            copy_term_nat(General-Specific, G-S),
            term_variables(S, Before),
            G = S,
            term_variables(Before, After),
            Before == After
          ).

subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

A =@= B :-
    (   A == B
    ->  true
    ;   '$unifier'(A, B, _),
        \+ \+ ( (   '$coroutining'
                ->  '$terms_with_attributes'(A, FullA), '$terms_with_attributes'(B, FullB)
                ;   FullA = A, FullB = B
                ),
                copy_term_nat(FullA, CopyA),
                copy_term_nat(FullB, CopyB),
                term_variables(CopyA, Variables),
                term_variables(CopyB, Variables),
                CopyA == CopyB
              )
    ).

'$terms_with_attributes'(Term, Term-Variables-Attributes) :-
    term_attvars(Term, Variables),
    '$coroutines_attributes'(Variables, Attributes).

A \=@= B :- \+ A =@= B.

variant(A, B) :- A =@= B.

?=(A, B) :- ( A == B -> true ; \+ unifiable(A, B, _) ).

unifiable(A, B, Unifier) :- '$unifier'(A, B, Unifier).

term_variables(Term, Variables, Tail) :-
    term_variables(Term, Found),
    append(Found, Tail, Variables).

nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

term_singletons(Term, Singletons) :-
    term_variables(Term, Variables),
    copy_term_nat(Variables-Term, Copies-Copy),
    '$terms_occurrences'([Copy], Occurrences),
    '$terms_mark_repeats'(Occurrences),
    '$terms_unrepeated'(Variables, Copies, Singletons).

'$terms_occurrences'([], []).
'$terms_occurrences'([Term|Terms], Occurrences) :-
    ( var(Term) -> Occurrences = [Term|Rest] ; Occurrences = Rest ),
    '$terms_push_arguments'(Term, Terms, Pending),
    '$terms_occurrences'(Pending, Rest).

'$terms_push_arguments'(Term, Terms, Pending) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        append(Arguments, Terms, Pending)
    ;   Pending = Terms
    ).

'$terms_mark_repeats'([]).
'$terms_mark_repeats'([X|Xs]) :-
    ( var(X) -> X = seen(_) ; X = seen(again) ),
    '$terms_mark_repeats'(Xs).

'$terms_unrepeated'([], [], []).
'$terms_unrepeated'([Variable|Variables], [seen(Again)|Marks], Singletons) :-
    ( var(Again) -> Singletons = [Variable|Rest] ; Singletons = Rest ),
    '$terms_unrepeated'(Variables, Marks, Rest).

term_hash(Term, Hash) :-
    ( ground(Term) -> '$terms_hash'(Term, Full), Hash is Full mod 0x1000000 ; true ).

% Variants hash alike. A cyclic term has no end to walk to, so all of them hash alike too.
'$terms_hash'(Term, Hash) :-
    ( acyclic_term(Term) -> '$tree_hash'(Term, Hash) ; Hash = 0 ).

same_functor(A, B) :- same_functor(A, B, _, _).
same_functor(A, B, Arity) :- same_functor(A, B, _, Arity).

same_functor(A, B, Name, Arity) :-
    (   var(A), nonvar(B)
    ->  same_functor(B, A, Name, Arity)
    ;   compound(A)
    ->  compound_name_arity(A, Name, Arity),
        ( var(B) -> true ; compound(B) ),
        compound_name_arity(B, Name, Arity)
    ;   functor(A, Name, Arity),
        functor(B, Name, Arity)
    ).

mapargs(Goal, A, B) :-
    same_functor(A, B),
    (   compound(A)
    ->  compound_name_arguments(A, _, Xs),
        compound_name_arguments(B, _, Ys),
        maplist(Goal, Xs, Ys)
    ;   true
    ).

mapsubterms(Goal, Old, New) :- '$terms_walk'(Old, New, map(Goal), none, _).
mapsubterms_var(Goal, Old, New) :- '$terms_walk'(Old, New, map_var(Goal), none, _).
foldsubterms(Goal, Term, V0, V) :- '$terms_walk'(Term, _, fold(Goal), V0, V).
foldsubterms(Goal, Old, New, V0, V) :- '$terms_walk'(Old, New, map_fold(Goal), V0, V).

% Top down; the walk does not enter a subterm for which the goal succeeds.
'$terms_walk'(Old, New, Visitor, V0, V) :-
    (   '$terms_visit'(Visitor, Old, New, V0, V)
    ->  true
    ;   compound(Old)
    ->  same_functor(Old, New),
        compound_name_arguments(Old, _, Olds),
        compound_name_arguments(New, _, News),
        '$terms_walk_all'(Olds, News, Visitor, V0, V)
    ;   New = Old,
        V = V0
    ).

'$terms_walk_all'([], [], _, V, V).
'$terms_walk_all'([Old|Olds], [New|News], Visitor, V0, V) :-
    '$terms_walk'(Old, New, Visitor, V0, V1),
    '$terms_walk_all'(Olds, News, Visitor, V1, V).

'$terms_visit'(map(Goal), Old, New, V, V) :- nonvar(Old), call(Goal, Old, New).
'$terms_visit'(map_var(Goal), Old, New, V, V) :- call(Goal, Old, New).
'$terms_visit'(fold(Goal), Term, Term, V0, V) :- nonvar(Term), call(Goal, Term, V0, V).
'$terms_visit'(map_fold(Goal), Old, New, V0, V) :- nonvar(Old), call(Goal, Old, New, V0, V).

term_subsumer(A, B, General) :- '$terms_generalise'(A, B, General, t, _).

% Seen maps each pair of differing subterms to its variable.
'$terms_generalise'(A, B, General, Seen0, Seen) :-
    (   A == B
    ->  General = A,
        Seen = Seen0
    ;   compound(A), compound(B), same_functor(A, B)
    ->  compound_name_arguments(A, Name, As),
        compound_name_arguments(B, Name, Bs),
        '$terms_generalise_all'(As, Bs, Generals, Seen0, Seen),
        compound_name_arguments(General, Name, Generals)
    ;   get_assoc(A-B, Seen0, Variable)
    ->  General = Variable,
        Seen = Seen0
    ;   put_assoc(A-B, Seen0, General, Seen)
    ).

'$terms_generalise_all'([], [], [], Seen, Seen).
'$terms_generalise_all'([A|As], [B|Bs], [General|Generals], Seen0, Seen) :-
    '$terms_generalise'(A, B, General, Seen0, Seen1),
    '$terms_generalise_all'(As, Bs, Generals, Seen1, Seen).

%!  term_factorized(+Term, -Skeleton, -Substitutions)
%   Each compound that occurs twice or more, or within itself, is replaced by a variable.
term_factorized(Term, Skeleton, Substitutions) :-
    '$terms_count'([Term], t, Counts),
    assoc_to_list(Counts, Pairs),
    convlist('$terms_shared', Pairs, Shared),
    ord_list_to_assoc(Shared, Names),
    '$terms_named'(Names, Term, Skeleton),
    maplist('$terms_substitution'(Names), Shared, Substitutions).

'$terms_count'([], Counts, Counts).
'$terms_count'([Term|Terms], Counts0, Counts) :-
    (   \+ compound(Term)
    ->  '$terms_count'(Terms, Counts0, Counts)
    ;   get_assoc(Term, Counts0, _, Counts1, many)
    ->  '$terms_count'(Terms, Counts1, Counts)
    ;   put_assoc(Term, Counts0, one, Counts1),
        '$terms_push_arguments'(Term, Terms, Pending),
        '$terms_count'(Pending, Counts1, Counts)
    ).

'$terms_shared'(Term-many, Term-_).

'$terms_named'(Names, Term, Named) :-
    (   \+ compound(Term) -> Named = Term
    ;   get_assoc(Term, Names, Variable) -> Named = Variable
    ;   mapargs('$terms_named'(Names), Term, Named)
    ).

'$terms_substitution'(Names, Term-Variable, Variable = Value) :- mapargs('$terms_named'(Names), Term, Value).
