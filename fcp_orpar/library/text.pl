% The text predicates that can have several solutions, over deterministic helpers.

%!  atom_concat(?Left, ?Right, ?Whole)
%!  string_concat(?Left, ?Right, ?Whole)
%!  text_concat(?Left, ?Right, ?Whole)
atom_concat(Left, Right, Whole) :-
    (   var(Left), var(Right), atomic(Whole)
    ->  '$each_cut'(atom, Whole, Left, Right)
    ;   '$atom_concat'(Left, Right, Whole)
    ).

string_concat(Left, Right, Whole) :-
    (   var(Left), var(Right), atomic(Whole)
    ->  '$each_cut'(string, Whole, Left, Right)
    ;   '$string_concat'(Left, Right, Whole)
    ).

text_concat(Left, Right, Whole) :-
    (   var(Left), var(Right), nonvar(Whole)
    ->  '$each_cut'(_, Whole, Left, Right)
    ;   '$text_concat'(Left, Right, Whole)
    ).

'$each_cut'(Kind, Whole, Left, Right) :-
    '$whole_text'(Whole, Kind, Text, Size),
    between(0, Size, Place),
    '$cut_text'(Kind, Text, Place, Left, Right).

%!  sub_atom(+Whole, ?Before, ?Length, ?After, ?Part)
%!  sub_string(+Whole, ?Before, ?Length, ?After, ?Part)
sub_atom(Whole, Before, Length, After, Part) :-
    '$sub_atom_plan'(Whole, Before, Length, After, Part, Plan),
    '$sub_text'(Plan, atom, Before, Length, After, Part).

sub_string(Whole, Before, Length, After, Part) :-
    '$sub_string_plan'(Whole, Before, Length, After, Part, Plan),
    '$sub_text'(Plan, string, Before, Length, After, Part).

'$sub_text'(one(Before, Length, After, Part), _, Before, Length, After, Part).
'$sub_text'(places(Places, Length, Size), _, Before, Length, After, _) :-
    member(Before, Places),
    After is Size - Before - Length.
'$sub_text'(slices(Text, Size), Kind, Before, Length, After, Part) :-
    (   nonvar(Before)
    ->  '$two_parts'(Size, Before, Length, After)
    ;   nonvar(Length)
    ->  '$two_parts'(Size, Length, Before, After)
    ;   nonvar(After)
    ->  '$two_parts'(Size, After, Before, Length)
    ;   between(0, Size, Before),
        '$two_parts'(Size, Before, Length, After)
    ),
    '$slice_text'(Kind, Text, Before, Length, Part).

% First and Second share what Taken leaves of Size.
'$two_parts'(Size, Taken, First, Second) :-
    Room is Size - Taken,
    between(0, Room, First),
    Second is Room - First.

%!  char_type(?Char, ?Type)
%!  code_type(?Code, ?Type)
%   Tokenizers call code_type/2 for each character, so the common classes of ASCII stay in Prolog.
char_type(Char, Type) :-
    '$character_type'(char, Char, Type).

code_type(Code, Type) :-
    (   integer(Code), Code >= 0, Code < 128, nonvar(Type), '$ascii_class'(Type)
    ->  '$ascii_type'(Type, Code)
    ;   '$character_type'(code, Code, Type)
    ).

'$character_type'(Kind, Char, Type) :-
    (   var(Char), nonvar(Type), '$ascii_having'(Type, Code)
    ->  ( Kind == code -> Char = Code ; char_code(Char, Code) )
    ;   var(Char)
    ->  '$last_character_page'(Type, Last),
        between(0, Last, Page),
        '$character_page'(Kind, Type, Page, Pairs),
        member(Char-Type, Pairs)
    ;   var(Type)
    ->  '$character_types'(Kind, Char, Types),
        member(Type, Types)
    ;   '$character_has'(Kind, Char, Type)
    ).

'$ascii_having'(digit(Weight), Code) :- integer(Weight), Weight >= 0, Weight =< 9, Code is Weight + 0'0.
'$ascii_having'(upper(Letter), Code) :- '$ascii_letter'(Letter, Lower), Lower >= 0'a, Code is Lower - 32.
'$ascii_having'(lower(Letter), Code) :- '$ascii_letter'(Letter, Upper), Upper < 0'a, Code is Upper + 32.
'$ascii_having'(to_lower(Letter), Code) :- '$ascii_letter'(Letter, Given), Code is Given \/ 32.
'$ascii_having'(to_upper(Letter), Code) :- '$ascii_letter'(Letter, Given), Code is Given /\ 95.

'$ascii_letter'(Letter, Code) :-
    ( integer(Letter) -> Code = Letter ; atom(Letter), atom_length(Letter, 1), char_code(Letter, Code) ),
    '$ascii_type'(alpha, Code).

'$ascii_class'(digit).
'$ascii_class'(digit(_)).
'$ascii_class'(space).
'$ascii_class'(white).
'$ascii_class'(upper).
'$ascii_class'(lower).
'$ascii_class'(alpha).
'$ascii_class'(alnum).
'$ascii_class'(csymf).
'$ascii_class'(csym).
'$ascii_class'(graph).
'$ascii_class'(punct).

'$ascii_type'(digit, C) :- C >= 0'0, C =< 0'9.
'$ascii_type'(digit(Weight), C) :- '$ascii_type'(digit, C), Weight is C - 0'0.
'$ascii_type'(space, C) :- ( C =:= 32 -> true ; C >= 9, C =< 13 ).
'$ascii_type'(white, C) :- ( C =:= 32 -> true ; C =:= 9 ).
'$ascii_type'(upper, C) :- C >= 0'A, C =< 0'Z.
'$ascii_type'(lower, C) :- C >= 0'a, C =< 0'z.
'$ascii_type'(alpha, C) :- ( C >= 0'a -> C =< 0'z ; '$ascii_type'(upper, C) ).
'$ascii_type'(alnum, C) :- ( C =< 0'9 -> C >= 0'0 ; '$ascii_type'(alpha, C) ).
'$ascii_type'(csymf, C) :- ( C =:= 0'_ -> true ; '$ascii_type'(alpha, C) ).
'$ascii_type'(csym, C) :- ( C =:= 0'_ -> true ; '$ascii_type'(alnum, C) ).
'$ascii_type'(graph, C) :- C > 32, C < 127.
'$ascii_type'(punct, C) :- '$ascii_type'(graph, C), \+ '$ascii_type'(alnum, C).

%!  normalize_space(+Output, +Text)
normalize_space(Output, Text) :-
    '$normal_space'(Text, Normal),
    format(Output, '~s', [Normal]).

concat_atom(Parts, Atom) :-
    atomic_list_concat(Parts, Atom).

concat_atom(Parts, Separator, Atom) :-
    atomic_list_concat(Parts, Separator, Atom).

term_string(Term, String) :-
    term_string(Term, String, []).

swritef(String, Template) :-
    swritef(String, Template, []).

string_code(Index, Text, Code) :-
    ( var(Index) -> string_length(Text, Length), between(1, Length, Index) ; true ),
    '$string_code'(Index, Text, Code).

re_foldl(Goal, Regex, Text, State0, State, Options) :-
    '$re_matches'(Regex, Text, Options, Matches),
    foldl(Goal, Matches, State0, State).

re_flush.
