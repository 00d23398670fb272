% Options on the command line, as the program declares them with opt_type/3, opt_help/2 and opt_meta/2.

argv_options(Arguments, Positional, Options) :- argv_options(Arguments, Positional, Options, []).

argv_options(Qualified, Positional, Options, Settings) :-
    strip_module(Qualified, Module, Arguments),
    (   \+ '$defined'(Module:opt_type(_, _, _))
    ->  '$argv_options'(Arguments, Positional, Options)
    ;   option(on_error(halt(Status)), Settings, halt(1))
    ->  catch('$typed_options'(Arguments, Module, Settings, Positional, Options),
              error(opt_error(Problem), _),
              '$bad_option'(Problem, Status))
    ;   '$typed_options'(Arguments, Module, Settings, Positional, Options)
    ).

'$typed_options'([Flag], Module, _, _, _) :-
    memberchk(Flag-Name, ['-h'-h, '-?'-(?), '--help'-help]),
    \+ Module:opt_type(Name, _, _),
    !,
    argv_usage(Module:debug),
    halt(0).
'$typed_options'(Arguments, Module, Settings, Positional, Options) :-
    option(options_after_arguments(Mixed), Settings, true),
    '$take_options'(Arguments, Module, Mixed, Found, Given),
    Positional-Options = Found-Given.

'$take_options'([], _, _, [], []).
'$take_options'([Argument|Arguments], Module, Mixed, Positional, Options) :-
    (   Argument == (--)
    ->  Positional = Arguments, Options = []
    ;   atom_concat(--, Long, Argument)
    ->  Options = [Option|More],
        '$take_long'(Long, Module, Option, Arguments, Rest),
        '$take_options'(Rest, Module, Mixed, Positional, More)
    ;   atom_chars(Argument, [-, Letter|Letters])
    ->  '$take_short'([Letter|Letters], Module, Options, More, Arguments, Rest),
        '$take_options'(Rest, Module, Mixed, Positional, More)
    ;   Mixed == false
    ->  Positional = [Argument|Arguments], Options = []
    ;   Positional = [Argument|Others],
        '$take_options'(Arguments, Module, Mixed, Others, Options)
    ).

'$take_long'(Long, Module, Option, Arguments, Rest) :-
    (   sub_atom(Long, Before, 1, After, =)
    ->  sub_atom(Long, 0, Before, _, Written),
        sub_atom(Long, _, After, 0, Text),
        '$option_flag'(Written, Flag),
        '$option_type'(Module, Flag, Name, Type),
        '$option_value'(Long, Type, Text, Value),
        Rest = Arguments
    ;   '$option_flag'(Long, Flag),
        (   \+ Module:opt_type(Flag, _, _),
            ( atom_concat(no_, Positive, Flag) ; atom_concat(no, Positive, Flag) ),
            Module:opt_type(Positive, Name, Type),
            '$switch'(Type, Default)
        ->  ( Default == true -> Value = false ; Value = true ),
            Rest = Arguments
        ;   '$option_type'(Module, Flag, Name, Type),
            '$next_value'(Long, Type, Value, Arguments, Rest)
        )
    ),
    Option =.. [Name, Value].

'$take_short'([], _, Options, Options, Arguments, Arguments).
'$take_short'([Flag|Letters], Module, [Option|Options], More, Arguments, Rest) :-
    '$option_type'(Module, Flag, Name, Type),
    Option =.. [Name, Value],
    (   Type \= '|'(_, _), '$switch'(Type, Value)
    ->  '$take_short'(Letters, Module, Options, More, Arguments, Rest)
    ;   Letters == []
    ->  Options = More,
        '$next_value'(Flag, Type, Value, Arguments, Rest)
    ;   Options = More, Rest = Arguments,
        atom_chars(Text, Letters),
        '$option_value'(Flag, Type, Text, Value)
    ).

'$option_flag'(Written, Flag) :- atomic_list_concat(Words, -, Written), atomic_list_concat(Words, '_', Flag).

'$option_type'(Module, Flag, Name, Type) :-
    ( Module:opt_type(Flag, Name, Type) -> true ; throw(error(opt_error(unknown_option(Module:Flag)), _)) ).

% An option that needs no value, and what it then means.
'$switch'(boolean, true).
'$switch'(boolean(Default), Default).
'$switch'('|'(Either, Or), Default) :- ( '$switch'(Either, Default) -> true ; '$switch'(Or, Default) ).

'$next_value'(Flag, Type, Value, Arguments, Rest) :-
    (   '$switch'(Type, Default),
        \+ ( Type = '|'(_, _), Arguments = [Next|_], \+ sub_atom(Next, 0, 1, _, -) )
    ->  Value = Default, Rest = Arguments
    ;   Arguments = [Text|Rest]
    ->  '$option_value'(Flag, Type, Text, Value)
    ;   throw(error(opt_error(missing_value(Flag, Type)), _))
    ).

'$option_value'(Flag, Type, Text, Value) :-
    ( '$converted'(Type, Text, Found) -> Value = Found ; throw(error(opt_error(value_type(Flag, Type, Text)), _)) ).

'$converted'('|'(Either, Or), Text, Value) :- ( '$converted'(Either, Text, Value) ; '$converted'(Or, Text, Value) ).
'$converted'(boolean, Text, Value) :-
    downcase_atom(Text, Word),
    memberchk(Word-Value, [true-true, on-true, yes-true, '1'-true, false-false, off-false, no-false, '0'-false]).
'$converted'(boolean(_), Text, Value) :- '$converted'(boolean, Text, Value).
'$converted'(number, Text, Value) :- atom_number(Text, Value).
'$converted'(integer, Text, Value) :- atom_number(Text, Value), integer(Value).
'$converted'(nonneg, Text, Value) :- '$converted'(integer, Text, Value), Value >= 0.
'$converted'(natural, Text, Value) :- '$converted'(integer, Text, Value), Value >= 1.
'$converted'(float, Text, Value) :- atom_number(Text, Number), Value is float(Number).
'$converted'(between(Low, High), Text, Value) :-
    ( ( float(Low) ; float(High) ) -> '$converted'(float, Text, Value) ; '$converted'(integer, Text, Value) ),
    Value >= Low, Value =< High.
'$converted'(atom, Text, Text).
'$converted'(oneof(Choices), Text, Text) :- memberchk(Text, Choices).
'$converted'(string, Text, Value) :- atom_string(Text, Value).
'$converted'(file, Text, Text).
'$converted'(file(Access), Text, Text) :-
    (   ( Text == (-), memberchk(Access, [read, write]) ; access_file(Text, Access) )
    ->  true
    ;   throw(error(opt_error(access_file(Text, Access)), _))
    ).
'$converted'(directory, Text, Text).
'$converted'(directory(Access), Text, Text) :- '$converted'(file(Access), Text, _).
'$converted'(term, Text, Value) :- term_string(Value, Text).
'$converted'(term(Options), Text, Value) :-
    term_string(Term, Text, Options),
    ( option(variable_names(Bindings), Options) -> Value = Term-Bindings ; Value = Term ).

'$bad_option'(Problem, Status) :-
    '$option_problem'(Problem, Format, Arguments),
    print_message(error, format(Format, Arguments)),
    halt(Status).

'$option_problem'(unknown_option(_:Flag), "Unknown option: ~w (-h for help)", [Shown]) :- '$dashed'(Flag, Shown).
'$option_problem'(missing_value(Flag, Type), "Option ~w needs a value of type ~p", [Shown, Type]) :- '$dashed'(Flag, Shown).
'$option_problem'(value_type(Flag, Type, Text), "Option ~w needs a value of type ~p, not ~w", [Shown, Type, Text]) :-
    atomic_list_concat([Name|_], =, Flag),
    '$dashed'(Name, Shown).
'$option_problem'(access_file(File, Access), "Cannot open ~w to ~w", [File, Access]).

'$dashed'(Flag, Shown) :-
    atomic_list_concat(Words, '_', Flag),
    atomic_list_concat(Words, -, Name),
    ( atom_length(Flag, 1) -> atom_concat(-, Name, Shown) ; atom_concat(--, Name, Shown) ).

%!  argv_usage(:Level)
argv_usage(Qualified) :-
    strip_module(Qualified, Module, _),
    ( '$option_help'(Module, help(header), Header) -> format(user_error, "~w~n", [Header]) ; true ),
    ( '$option_help'(Module, help(usage), Usage) -> true ; Usage = " [options]" ),
    ( source_file(File) -> file_base_name(File, Script) ; Script = '' ),
    format(user_error, "Usage: fcp-orpar ~w~w~n~nOptions:~n", [Script, Usage]),
    findall(Name, Module:opt_type(_, Name, _), Found),
    list_to_set(Found, Names),
    maplist('$usage_row'(Module), Names, Own),
    Rows = ['-h, -?, --help'-"Show this help message and exit"|Own],
    aggregate_all(max(Length + 1), ( member(Flags-_, Rows), atom_length(Flags, Length) ), Width),
    forall(member(Flags-Help, Rows), format(user_error, "~w~t~*|~w~n", [Flags, Width, Help])),
    ( '$option_help'(Module, help(footer), Footer) -> format(user_error, "~n~w~n", [Footer]) ; true ).

'$option_help'(Module, Topic, Text) :-
    '$defined'(Module:opt_help(_, _)),
    once(Module:opt_help(Topic, Help)),
    ( is_list(Help) -> with_output_to(string(Text), '$write_lines'(Help)) ; Text = Help ).

'$usage_row'(Module, Name, Flags-Help) :-
    findall(Shown, ( Module:opt_type(Flag, Name, Type), '$usage_flag'(Module, Flag, Name, Type, Shown) ), All),
    atomic_list_concat(All, ', ', Flags),
    ( '$option_help'(Module, Name, Help) -> true ; Help = "" ).

'$usage_flag'(Module, Flag, Name, Type, Shown) :-
    '$dashed'(Flag, Dashed),
    (   '$switch'(Type, _)
    ->  Shown = Dashed
    ;   (   '$defined'(Module:opt_meta(_, _)), Module:opt_meta(Name, Value)
        ->  true
        ;   functor(Type, Kind, _), upcase_atom(Kind, Value)
        ),
        ( atom_length(Flag, 1) -> Gap = ' ' ; Gap = (=) ),
        atomic_list_concat([Dashed, Gap, Value], Shown)
    ).
