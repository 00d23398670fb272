% Texts of several lines.

indent_lines(Prefix, Text, Indented) :- indent_lines('$has_text', Prefix, Text, Indented).

indent_lines(Test, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    maplist('$indent_line'(Test, Prefix), Lines, New),
    atomics_to_string(New, "\n", Indented).

'$indent_line'(Test, Prefix, Line, New) :- ( call(Test, Line) -> string_concat(Prefix, Line, New) ; New = Line ).

'$has_text'(Line) :- \+ split_string(Line, "", " \t", [""]).

%!  dedent_lines(+Text, -Dedented, +Options)
%   Removes the blanks that all lines with text start with.
dedent_lines(Text, Dedented, Options) :-
    option(chars(Blanks), Options, " \t"),
    split_string(Text, "\n", "", Lines),
    (   aggregate_all(min(Width), ( member(Line, Lines), '$indentation'(Line, Blanks, Width) ), Common)
    ->  true
    ;   Common = 0
    ),
    maplist('$dedent_line'(Common), Lines, New),
    atomics_to_string(New, "\n", Dedented).

'$indentation'(Line, Blanks, Width) :- sub_atom(Line, Width, 1, _, Char), \+ sub_atom(Blanks, _, 1, _, Char), !.

'$dedent_line'(Width, Line, New) :- ( '$has_text'(Line), sub_string(Line, Width, _, 0, Rest) -> New = Rest ; New = "" ).
