% HTML from terms, as library(http/html_write) makes it. A token is text, or nl(N): at least so many line ends.

html(Qualified) --> { strip_module(Qualified, Module, Content) }, '$html'(Content, Module).

'$html'(Content, _) --> { var(Content) }, !, { instantiation_error(Content) }.
'$html'([], _) --> !.
'$html'([First|Rest], Module) --> !, '$html'(First, Module), '$html'(Rest, Module).
'$html'(Text, _) --> { atomic(Text) }, !, html_quoted(Text).
'$html'(Module:Content, _) --> !, '$html'(Content, Module).
'$html'(\Raw, Module) --> { is_list(Raw) }, !, foldl('$html_raw'(Module), Raw).
'$html'(\Rule, Module) --> !, call(Module:Rule).
'$html'(Format-Arguments, _) --> !, { format(string(Text), Format, Arguments) }, html_quoted(Text).
'$html'(&(Entity), _) --> !, { ( integer(Entity) -> Format = "&#~w;" ; Format = "&~w;" ) }, '$html_raw'(_, Format-[Entity]).
'$html'(Element, Module) -->
    (   { Element =.. [Name, Attributes], '$html_is_empty'(Name) }
    ->  '$html_open'(Name, Attributes)
    ;   { Element =.. [Name, Attributes, Content] ; Element =.. [Name, Content], Attributes = [] }
    ->  '$html_open'(Name, Attributes),
        ( { memberchk(Name, [script, style]) } -> { flatten([Content], Raw) }, '$html'(\Raw, Module) ; '$html'(Content, Module) ),
        html_end(Name)
    ;   { domain_error(html, Element) }
    ).

'$html_raw'(_, Format-Arguments) --> !, { format(string(Text), Format, Arguments) }, [Text].
'$html_raw'(Module, \Rule) --> !, '$html'(\Rule, Module).
'$html_raw'(_, Text) --> [Text].

html_begin(Element) --> { Element =.. [Name|Given], flatten(Given, Attributes) }, '$html_open'(Name, Attributes).

'$html_open'(Name, Given) -->
    { '$html_layout'(Name, Before-After, _), ( is_list(Given) -> Attributes = Given ; Attributes = [Given] ) },
    '$html_lines'(Before), [<, Name], foldl('$html_attribute', Attributes), [>], '$html_lines'(After).

html_end(Name) -->
    (   { '$html_is_empty'(Name) }
    ->  []
    ;   { '$html_layout'(Name, _, Before-After) }, '$html_lines'(Before), [</, Name, >], '$html_lines'(After)
    ).

'$html_lines'(Count) --> ( { Count > 0 } -> [nl(Count)] ; [] ).

'$html_attribute'(Attribute) -->
    (   { Attribute = (Name = Value) ; Attribute =.. [Name, Value] }
    ->  [' ', Name, '="'], '$html_value'(Value), ['"']
    ;   { must_be(atom, Attribute) }, [' ', Attribute]
    ).

'$html_value'(Value) --> { var(Value) }, !, { instantiation_error(Value) }.
'$html_value'([]) --> !.
'$html_value'([First|Rest]) --> !, '$html_value'(First), ( { Rest == [] } -> [] ; [' '], '$html_value'(Rest) ).
'$html_value'(Base+Query) -->
    { is_list(Query) },
    !,
    '$html_value'(Base),
    ( { Query == [] } -> [] ; { uri_query_components(Text, Query) }, [?], html_quoted_attribute(Text) ).
'$html_value'(Left+Right) --> !, '$html_value'(Left), '$html_value'(Right).
'$html_value'(Format-Arguments) --> !, { format(string(Text), Format, Arguments) }, html_quoted_attribute(Text).
'$html_value'(encode(Plain)) --> !, { uri_encoded(query_value, Plain, Text) }, [Text].
'$html_value'(Text) --> html_quoted_attribute(Text).

html_quoted(Text) --> { foldl('$html_escape', ['&'-'&amp;', (<)-'&lt;', (>)-'&gt;'], Text, Quoted) }, [Quoted].

html_quoted_attribute(Text) --> { html_quoted(Text, [Safe], []), '$html_escape'('"'-'&quot;', Safe, Quoted) }, [Quoted].

'$html_escape'(Character-Entity, Text, Escaped) :-
    (   sub_atom(Text, _, _, _, Character)
    ->  atomic_list_concat(Parts, Character, Text), atomic_list_concat(Parts, Entity, Escaped)
    ;   Escaped = Text
    ).

'$html_is_empty'(Name) :- memberchk(Name, [area, base, br, col, frame, hr, img, input, link, meta, param]).

% The line ends before and after the opening tag, and the closing one.
'$html_layout'(Name, Opening, Closing) :-
    (   '$html_spaced'(Names, Opening, Closing), memberchk(Name, Names)
    ->  true
    ;   Opening = 0-0, Closing = 0-0
    ).

'$html_spaced'([html, head, body, script, style, ul, caption, select, map, meta, link, base, frame, hr], 1-1, 1-1).
'$html_spaced'([title, div, li, tr, option, area, param], 1-0, 0-1).
'$html_spaced'([ol, dl, table, blockquote, center, form, frameset, address], 2-1, 1-2).
'$html_spaced'([h1, h2, h3, h4], 2-0, 0-2).
'$html_spaced'([p], 2-1, 0-0).
'$html_spaced'([pre], 2-1, 0-2).
'$html_spaced'([textarea], 1-1, 0-1).
'$html_spaced'([dt], 1-0, 0-0).
'$html_spaced'([br], 0-1, 0-0).

print_html(Tokens) :- current_output(Stream), print_html(Stream, Tokens).

print_html(Stream, Tokens) :- foldl('$html_token'(Stream), Tokens, 0, Owed), format(Stream, "~*c", [Owed, 0'\n]).

'$html_token'(_, nl(Count), Owed, More) :- !, More is max(Count, Owed).
'$html_token'(Stream, Text, Owed, 0) :- format(Stream, "~*c~w", [Owed, 0'\n, Text]).
