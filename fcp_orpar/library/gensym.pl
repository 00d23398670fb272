% Fresh atoms. Each base has a flag that counts its atoms, and a global variable lists the bases in use.

gensym(Base, Atom) :-
    atom_concat('$gensym_', Base, Counter),
    flag(Counter, Used, Used + 1),
    ( Used =:= 0 -> '$gensym_remember'(Base) ; true ),
    Number is Used + 1,
    atom_concat(Base, Number, Atom).

'$gensym_remember'(Base) :-
    '$gensym_bases'(Known),
    ord_add_element(Known, Base, Bases),
    nb_setval('$gensym_bases', Bases).

'$gensym_bases'(Bases) :- ( nb_current('$gensym_bases', Known) -> Bases = Known ; Bases = [] ).

reset_gensym :-
    '$gensym_bases'(Bases),
    forall(member(Base, Bases), reset_gensym(Base)).

reset_gensym(Base) :-
    atom_concat('$gensym_', Base, Counter),
    flag(Counter, _, 0).
