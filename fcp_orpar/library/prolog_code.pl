% Taking goals and terms apart, and building them.

comma_list(Term, List) :- '$operator_list'(',', Term, List).
semicolon_list(Term, List) :- '$operator_list'(;, Term, List).

'$operator_list'(Name, Term, List) :-
    (   var(Term), is_list(List)
    ->  reverse(List, [Last|Earlier]),
        foldl('$join_with'(Name), Earlier, Last, Term)
    ;   '$operands'(Name, Term, List, [])
    ).

'$join_with'(Name, Left, Right, Term) :- Term =.. [Name, Left, Right].

'$operands'(Name, Term) -->
    ( { compound(Term), Term =.. [Name, Left, Right] } -> '$operands'(Name, Left), '$operands'(Name, Right) ; [Term] ).

mkconj(A, B, Goal) :- ( A == true -> Goal = B ; B == true -> Goal = A ; Goal = (A, B) ).
mkdisj(A, B, Goal) :- ( '$is_false'(A) -> Goal = B ; '$is_false'(B) -> Goal = A ; Goal = (A ; B) ).

'$is_false'(Goal) :- ( Goal == false -> true ; Goal == fail ).

is_control_goal(Goal) :- nonvar(Goal), '$control_construct'(Goal).

pi_head(Module:Indicator, Module:Head) :- ( nonvar(Indicator) ; nonvar(Head) ), !, pi_head(Indicator, Head).
pi_head(Name/Arity, Head) :- !, functor(Head, Name, Arity).
pi_head(Name//Visible, Head) :- Arity is Visible + 2, functor(Head, Name, Arity).

head_name_arity(Head, Name, Arity) :- functor(Head, Name, Arity).

most_general_goal(Module:Goal, Module:General) :- !, most_general_goal(Goal, General).
most_general_goal(Goal, General) :- functor(Goal, Name, Arity), functor(General, Name, Arity).

extend_goal(Goal, Extra, Extended) :- var(Goal), !, Extended =.. [call, Goal|Extra].
extend_goal(Module:Goal, Extra, Extended) :- !, Extended = Module:Plain, extend_goal(Goal, Extra, Plain).
extend_goal(Goal, Extra, Extended) :- Goal =.. Front, append(Front, Extra, Parts), Extended =.. Parts.

is_most_general_term(Term) :-
    (   is_list(Term)
    ->  Parts = Term
    ;   callable(Term), Term =.. [_|Parts]
    ),
    term_variables(Parts, Variables),
    Variables == Parts.

functor(Term, Name, Arity, Type) :-
    (   var(Term), Type == compound
    ->  compound_name_arity(Term, Name, Arity)
    ;   functor(Term, Name, Arity),
        ( compound(Term) -> Kinds = [compound, callable] ; atom(Term) -> Kinds = [atom, callable, atomic] ; Kinds = [atomic] ),
        memberchk(Type, Kinds)
    ).

%!  copy_term(+Variables, +Term, -NewVariables, -Copy)
%   Only the variables that are listed are renamed.
copy_term(Variables, Term, NewVariables, Copy) :-
    term_variables(Variables, Renamed),
    term_variables(Renamed-Term, All),
    append(Renamed, Shared, All),
    copy_term(Shared-Variables-Term, Shared-NewVariables-Copy).

var_number(Term, Number) :- nonvar(Term), Term = '$VAR'(Number).

term_hash(Term, Depth, Range, Hash) :-
    '$to_depth'(Depth, Term, Top),
    term_hash(Top, Full),
    ( var(Full) -> true ; Hash is Full mod Range ).

'$to_depth'(0, _, Top) :- !, Top = [].
'$to_depth'(Depth, Term, Top) :- ( compound(Term) -> Less is Depth - 1, mapargs('$to_depth'(Less), Term, Top) ; Top = Term ).

rational(Number, Number, 1) :- integer(Number).

float_class(Float, Class) :-
    must_be(float, Float),
    Size is abs(Float),
    current_prolog_flag(float_min, Smallest),
    (   Float =\= Float -> Class = nan
    ;   Size =:= inf -> Class = infinite
    ;   Size =:= 0 -> Class = zero
    ;   Size < Smallest -> Class = subnormal
    ;   Class = normal
    ).

current_key(Key) :- distinct(Key, recorded(Key, _)).

%!  term_size(+Term, -Cells)
%   Counts the cells of its compounds, as if none were shared.
term_size(Term, Cells) :-
    aggregate_all(sum(Arity + 1), ( sub_term(Part, Term), compound(Part), functor(Part, _, Arity) ), Cells).
