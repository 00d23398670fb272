% Timing a goal, cutting to a named choice point, walking folders, UTF-8, and other small built-ins.

call_time(Goal, Time) :- call_time(Goal, Time, Result), call(Result).

call_time(Goal, Time, Result) :-
    '$start_timing'([Inferences0, Cpu0, Wall0]),
    ( catch(Goal, Ball, true) *-> ( var(Ball) -> Result = true ; Result = throw(Ball) ) ; Result = false ),
    '$start_timing'([Inferences1, Cpu1, Wall1]),
    Inferences is Inferences1 - Inferences0,
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0,
    dict_create(Time, time, [cpu-Cpu, inferences-Inferences, wall-Wall]).

prolog_current_choice(Choice) :- '$choice'(Newest), Choice = Newest.

prolog_cut_to(Choice) :-
    must_be(integer, Choice),
    ( '$may_cut_to'(Choice) -> true ; '$error'(existence_error(choice, Choice), prolog_cut_to/1) ),
    '$cut'(Choice).

directory_member(Folder, Member, Options) :-
    directory_files(Folder, Unsorted),
    msort(Unsorted, Names),
    member(Name, Names),
    \+ memberchk(Name, ['.', '..']),
    \+ ( option(hidden(false), Options), sub_atom(Name, 0, _, _, '.') ),
    directory_file_path(Folder, Name, Path),
    (   \+ ( member(Option, Options), '$directory_rejects'(Option, Name, Path) ),
        Member = Path
    ;   option(recursive(true), Options),
        exists_directory(Path),
        \+ ( option(exclude_directory(Pattern), Options), wildcard_match(Pattern, Name) ),
        directory_member(Path, Member, Options)
    ).

'$directory_rejects'(extensions(Wanted), Name, _) :-
    file_name_extension(_, Extension, Name), \+ memberchk(Extension, Wanted).
'$directory_rejects'(file_type(directory), _, Path) :- \+ exists_directory(Path).
'$directory_rejects'(file_type(prolog), Name, _) :- \+ file_name_extension(_, pl, Name).
'$directory_rejects'(matches(Pattern), Name, _) :- \+ wildcard_match(Pattern, Name).
'$directory_rejects'(exclude(Pattern), Name, _) :- wildcard_match(Pattern, Name).
'$directory_rejects'(access(Mode), _, Path) :- \+ access_file(Path, Mode).

utf8_codes(Codes, Bytes, Rest) :-
    (   is_list(Codes)
    ->  string_bytes(Codes, Encoded, utf8), append(Encoded, Rest, Bytes)
    ;   string_bytes(Text, Bytes, utf8), string_codes(Text, Codes), Rest = []
    ).

read_pending_chars(Stream, Chars, Tail) :-
    '$pending_text'(Stream, 16384, Text),
    ( Text == "" -> Chars = [], Tail = [] ; string_chars(Text, Read), append(Read, Tail, Chars) ).

stream_position(Stream, Old, New) :-
    stream_property(Stream, position(Old)),
    ( New == Old -> true ; set_stream_position(Stream, New) ).

convert_time(Stamp, Text) :- format_time(string(Text), '%+', Stamp).

convert_time(Stamp, Year, Month, Day, Hour, Minute, Second, Milliseconds) :-
    stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Seconds, _, _, _), local),
    Second is truncate(Seconds),
    Milliseconds is round(1000 * (Seconds - Second)).

read_clause(Term) :- read_clause(Term, []).

read_variables(Term, Names) :- read_term(Term, [variable_names(Names)]).
read_variables(Stream, Term, Names) :- read_term(Stream, Term, [variable_names(Names)]).

bounded_number(Low, High, Number) :-
    must_be(number, Number),
    (   integer(Number)
    ->  Low is Number - 1, High is Number + 1
    ;   \+ float_class(Number, nan), \+ float_class(Number, infinite),
        Low is nexttoward(Number, -inf), High is nexttoward(Number, inf)
    ).

% There is one locale, which orders text by code point.
setlocale(_, 'C', _).
collation_key(Text, Key) :- text_to_string(Text, Key).

wildcard_match(Pattern, Text, Options) :-
    (   option(case_sensitive(false), Options)
    ->  string_lower(Pattern, Lower), string_lower(Text, Plain), wildcard_match(Lower, Plain)
    ;   wildcard_match(Pattern, Text)
    ).

is_predicate_indicator(Term) :-
    strip_module(Term, _, Plain),
    nonvar(Plain),
    ( Plain = Name/Arity ; Plain = Name//Arity ),
    atom(Name), integer(Arity), Arity >= 0,
    !.

sig_atomic(Goal) :- once(Goal).

garbage_collect_clauses.
trim_heap.

uri_data(Field, Components, Value) :-
    Components = uri_components(Scheme, Authority, Path, Search, Fragment),
    '$named_field'(Field, [scheme-Scheme, authority-Authority, path-Path, search-Search, fragment-Fragment], Value).

uri_authority_data(Field, uri_authority(User, Password, Host, Port), Value) :-
    '$named_field'(Field, [user-User, password-Password, host-Host, port-Port], Value).

'$named_field'(Field, Pairs, Value) :- ( atom(Field) -> memberchk(Field-Value, Pairs) ; member(Field-Value, Pairs) ).

tty_clear :- ( stream_property(user_output, tty(true)) -> format(user_output, "\e[H\e[2J", []), ttyflush ; true ).

% No character is converted.
char_conversion(From, To) :- ( From == To -> true ; permission_error(modify, char_conversion, From) ).
current_char_conversion(Char, Char) :- must_be(char, Char).
