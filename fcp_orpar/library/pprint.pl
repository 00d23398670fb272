% print_term/2: a term on one line if it fits, and otherwise with its parts below one another.

print_term(Term, Options) :-
    current_output(Current),
    option(output(Stream), Options, Current),
    option(right_margin(Margin), Options, 72),
    option(tab_width(Tab), Options, 8),
    option(indent_arguments(Style), Options, auto),
    option(write_options(Given), Options, []),
    merge_options(Given, [quoted(true), numbervars(true), portray(true)], Writing),
    line_position(Stream, Column),
    option(left_margin(Indent), Options, Column),
    copy_term_nat(Term, Named),
    (   cyclic_term(Named)
    ->  write_term(Stream, Named, [cycles(true)|Writing])
    ;   numbervars(Named, 0, _, [singletons(true)]),
        '$pp'(Named, 1200, Indent, page(Stream, Margin, Tab, Style, Writing))
    ),
    ( option(fullstop(true), Options) -> write(Stream, '.') ; true ),
    ( option(nl(true), Options) -> nl(Stream) ; true ).

'$pp'(Term, Priority, Indent, Page) :-
    Page = page(Stream, Margin, _, Style, Writing),
    Room is Margin - Indent - 1,
    (   compound(Term), Term \= '$VAR'(_), Style \== false,
        \+ ( Room > 0, write_length(Term, _, [max_length(Room), priority(Priority)|Writing]) )
    ->  '$pp_parts'(Term, Priority, Indent, Page)
    ;   write_term(Stream, Term, [priority(Priority)|Writing])
    ).

'$pp_parts'([First|Rest], _, Indent, Page) :-
    !,
    Inner is Indent + 2,
    '$pp_text'(Page, "[ "),
    '$pp_column'([First|Rest], Inner, Page, Tail),
    ( Tail == [] -> true ; '$pp_line'(Indent, Page), '$pp_text'(Page, "| "), '$pp'(Tail, 999, Inner, Page) ),
    '$pp_line'(Indent, Page),
    '$pp_text'(Page, "]").
'$pp_parts'(Dict, _, Indent, Page) :-
    is_dict(Dict),
    !,
    dict_pairs(Dict, Tag, Pairs),
    '$pp_name'(Tag, Indent, Page, Brace),
    Inner is Brace + 2,
    '$pp_text'(Page, "{ "),
    foldl('$pp_entry'(Inner, Page), Pairs, first, _),
    '$pp_line'(Brace, Page),
    '$pp_text'(Page, "}").
'$pp_parts'(Term, Allowed, Indent, Page) :-
    compound_name_arguments(Term, Name, [Left, Right]),
    current_op(Priority, Type, Name),
    memberchk(Type-Below, [xfx-(1-1), xfy-(1-0), yfx-(0-1)]),
    !,
    Below = LeftBelow-RightBelow,
    LeftPriority is Priority - LeftBelow,
    RightPriority is Priority - RightBelow,
    ( Priority > Allowed -> Open = "(", Close = ")", Inner is Indent + 1 ; Open = "", Close = "", Inner = Indent ),
    ( Name == (',') -> Between = "," ; format(string(Between), " ~q ", [Name]) ),
    '$pp_text'(Page, Open),
    '$pp'(Left, LeftPriority, Inner, Page),
    '$pp_text'(Page, Between),
    '$pp'(Right, RightPriority, Inner, Page),
    '$pp_text'(Page, Close).
'$pp_parts'(Term, _, Indent, Page) :-
    compound_name_arguments(Term, Name, Arguments),
    '$pp_name'(Name, Indent, Page, Bracket),
    '$pp_text'(Page, "("),
    arg(4, Page, Style),
    ( integer(Style) -> Inner is Indent + Style ; Inner is Bracket + 1 ),
    ( Inner > Bracket -> true ; '$pp_line'(Inner, Page) ),
    ( Arguments == [] -> true ; '$pp_column'(Arguments, Inner, Page, _) ),
    '$pp_text'(Page, ")").

'$pp_column'([Item|Items], Indent, Page, Tail) :-
    '$pp'(Item, 999, Indent, Page),
    (   Items = [_|_]
    ->  '$pp_text'(Page, ","), '$pp_line'(Indent, Page), '$pp_column'(Items, Indent, Page, Tail)
    ;   Tail = Items
    ).

'$pp_entry'(Indent, Page, Key-Value, Place, later) :-
    ( Place == first -> true ; '$pp_text'(Page, ","), '$pp_line'(Indent, Page) ),
    '$pp_name'(Key, Indent, Page, Colon),
    '$pp_text'(Page, ":"),
    Inner is Colon + 1,
    '$pp'(Value, 599, Inner, Page).

'$pp_name'(Name, Indent, page(Stream, _, _, _, Writing), After) :-
    write_term(Stream, Name, Writing),
    write_length(Name, Length, Writing),
    After is Indent + Length.

'$pp_text'(page(Stream, _, _, _, _), Text) :- write(Stream, Text).

'$pp_line'(Indent, page(Stream, _, Tab, _, _)) :-
    ( Tab > 0 -> divmod(Indent, Tab, Tabs, Spaces) ; Tabs = 0, Spaces = Indent ),
    format(Stream, "~n~*c~*c", [Tabs, 0'\t, Spaces, 0' ]).
