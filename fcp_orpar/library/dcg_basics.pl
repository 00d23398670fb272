% Grammar rules for everyday tokens in lists of codes. The number and atom rules also generate text.

eos([], []).

remainder(Rest, Rest, []).

eol --> "\n", !.
eol --> "\r\n", !.
eol --> eos.

string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

string_without(End, Codes) -->
    { string(End) -> string_codes(End, Stops) ; Stops = End },
    '$dcg_until'(Stops, Codes).

'$dcg_until'(Stops, Codes) -->
    (   [Code], { \+ memberchk(Code, Stops) }
    ->  { Codes = [Code|Rest] },
        '$dcg_until'(Stops, Rest)
    ;   { Codes = [] }
    ).

% ASCII is decided by comparison, which spares a call of code_type/2 for each character.
'$dcg_is'(Type, Code) :-
    (   integer(Code), Code < 128
    ->  '$dcg_ascii'(Type, Code)
    ;   code_type(Code, Type)
    ).

'$dcg_ascii'(space, Code) :- ( Code =:= 32 -> true ; Code >= 9, Code =< 13 ).
'$dcg_ascii'(white, Code) :- ( Code =:= 32 -> true ; Code =:= 9 ).
'$dcg_ascii'(graph, Code) :- Code > 32, Code < 127.
'$dcg_ascii'(digit, Code) :- Code >= 0'0, Code =< 0'9.
'$dcg_ascii'(csym, Code) :-
    (   Code >= 0'a
    ->  Code =< 0'z
    ;   Code >= 0'A
    ->  ( Code =< 0'Z -> true ; Code =:= 0'_ )
    ;   '$dcg_ascii'(digit, Code)
    ).

% The longest run of codes of that type.
'$dcg_span'(Type, Codes) -->
    (   [Code], { nonvar(Code), '$dcg_is'(Type, Code) }
    ->  { Codes = [Code|Rest] },
        '$dcg_span'(Type, Rest)
    ;   { Codes = [] }
    ).

white --> [Code], { nonvar(Code), '$dcg_is'(white, Code) }.
whites --> '$dcg_span'(white, _).

blank --> [Code], { nonvar(Code), '$dcg_is'(space, Code) }.
blanks --> '$dcg_span'(space, _).

blanks_to_nl --> "\n", !.
blanks_to_nl --> blank, !, blanks_to_nl.
blanks_to_nl --> eos.

nonblank(Code) --> [Code], { '$dcg_is'(graph, Code) }.
nonblanks(Codes) --> '$dcg_run'(graph, Codes).

digit(Code) --> [Code], { '$dcg_is'(digit, Code) }.
digits(Codes) --> '$dcg_run'(digit, Codes).

% As '$dcg_span'//2, but codes that are given are matched or generated.
'$dcg_run'(Type, Codes) -->
    (   { Codes = [Code|Rest] }, [Code], { nonvar(Code), '$dcg_is'(Type, Code) }
    ->  '$dcg_run'(Type, Rest)
    ;   { Codes = [] }
    ).

alpha_to_lower(Lower) -->
    [Code],
    (   { nonvar(Code) }
    ->  { code_type(Code, alpha),
          char_code(Char, Code),
          downcase_atom(Char, Small),
          atom_codes(Small, [Lower|_])
        }
    ;   { Code = Lower }
    ).

atom(Atom) --> { must_be(nonvar, Atom), format(codes(Codes), "~w", [Atom]) }, '$dcg_emit'(Codes).

'$dcg_emit'(Codes, List, Rest) :- append(Codes, Rest, List).

integer(Integer) -->
    (   { nonvar(Integer) }
    ->  { format(codes(Codes), "~d", [Integer]) },
        '$dcg_emit'(Codes)
    ;   '$dcg_signed'(Codes),
        { number_codes(Integer, Codes) }
    ).

'$dcg_signed'(Codes) -->
    (   "-"
    ->  { Codes = [0'-|Digits] }
    ;   ( "+" -> [] ; [] ),
        { Codes = Digits }
    ),
    '$dcg_span'(digit, Digits),
    { Digits \== [] }.

float(Float) -->
    (   { nonvar(Float) }
    ->  { must_be(float, Float) },
        atom(Float)
    ;   number(Float),
        { float(Float) }
    ).

number(Number) -->
    (   { nonvar(Number) }
    ->  atom(Number)
    ;   '$dcg_signed'(Whole),
        (   ".", '$dcg_span'(digit, [Digit|Digits])
        ->  { Fraction = [0'., Digit|Digits] }
        ;   { Fraction = [] }
        ),
        (   ( "e" ; "E" )
        ->  '$dcg_signed'(Power),
            { Exponent = [0'e|Power] }
        ;   { Exponent = [] }
        ),
        { append([Whole, Fraction, Exponent], Codes), number_codes(Number, Codes) }
    ).

xdigit(Weight) --> [Code], { code_type(Code, xdigit(Weight)) }.

xdigits(Weights) -->
    (   { Weights = [Weight|Rest] }, xdigit(Weight)
    ->  xdigits(Rest)
    ;   { Weights = [] }
    ).

xinteger(Integer) -->
    (   { nonvar(Integer) }
    ->  { format(codes(Codes), "~16r", [Integer]) },
        '$dcg_emit'(Codes)
    ;   xdigit(First),
        '$dcg_hexadecimal'(First, Integer)
    ).

'$dcg_hexadecimal'(Value0, Value) -->
    (   xdigit(Weight)
    ->  { Value1 is Value0 * 16 + Weight },
        '$dcg_hexadecimal'(Value1, Value)
    ;   { Value = Value0 }
    ).

prolog_var_name(Name) -->
    [First],
    { First =:= 0'_ -> true ; code_type(First, upper) },
    '$dcg_span'(csym, Rest),
    { atom_codes(Name, [First|Rest]) }.
