% Loading and declaring from a running goal, and the expansion of terms.

consult(Files) :- load_files(Files, []).
load_files(Files) :- load_files(Files, []).
ensure_loaded(Files) :- load_files(Files, [if(not_loaded)]).
use_module(Files) :- load_files(Files, [if(not_loaded)]).
use_module(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports)]).
autoload(Files) :- use_module(Files).
autoload(File, Imports) :- use_module(File, Imports).
reexport(Files) :- load_files(Files, [if(not_loaded), reexport(true)]).
reexport(File, Imports) :- load_files(File, [if(not_loaded), imports(Imports), reexport(true)]).

load_files(Files, Options) :-
    (   is_list(Options), option(stream(Stream), Options)
    ->  read_string(Stream, _, Text),
        '$load_text'(Files, Text, Options)
    ;   '$load_files'(Files, Options)
    ).

[File|Files] :- strip_module(File, Module, Plain), consult(Module:[Plain|Files]).

dynamic(Indicators) :- '$declare'(dynamic, Indicators).
thread_local(Indicators) :- '$declare'(dynamic, Indicators).
discontiguous(Indicators) :- '$declare'(discontiguous, Indicators).
multifile(Indicators) :- '$declare'(multifile, Indicators).
sequential(Indicators) :- '$declare'(sequential, Indicators).
meta_predicate(Heads) :- '$declare'(meta_predicate, Heads).
module_transparent(Indicators) :- '$declare'(module_transparent, Indicators).

initialization(Goal) :- initialization(Goal, after_load).

source_file(File) :- '$source_files'(Files), member(File, Files).

source_file(Qualified, File) :- predicate_property(Qualified, file(File)).

prolog_load_context(Key, Value) :- '$load_context'(Pairs), member(Key-Value, Pairs), Key \== line.

source_location(File, Line) :- '$load_context'(Pairs), memberchk(file-File, Pairs), memberchk(line-Line, Pairs).

%!  main
%   Calls the program's main/1 with the arguments of the command line.
main :- '$main'(user).

'$main'(Module) :-
    (   '$defined'(Module:main(_))
    ->  current_prolog_flag(argv, Arguments),
        call(Module:main, Arguments)
    ;   throw(error(existence_error(procedure, main/0), main/0))
    ).

expand_term(Term, Expanded) :- '$current_source_module'(Module), '$expand'(Module, Term, Expanded).

expand_goal(Goal, Expanded) :- '$current_source_module'(Module), '$expand_goal'(Module, [], Goal, Expanded).

'$expand'(_, Term, Expanded) :- var(Term), !, Expanded = Term.
'$expand'(Module, Term, Expanded) :-
    '$expansion_hooks'(Module, term_expansion(_, _), Modules),
    foldl('$expand_terms', Modules, Term, Terms),
    (   is_list(Terms)
    ->  maplist('$expand_clause'(Module), Terms, Expanded)
    ;   '$expand_clause'(Module, Terms, Expanded)
    ).

% The modules whose hook applies, in order.
'$expansion_hooks'(Module, Hook, Modules) :-
    ( '$defined'(Hook) -> '$symbol'(Hook, _, Last), Shared = [Last] ; Shared = [] ),
    (   '$defined'(Module:Hook), '$symbol'(Module:Hook, _, Home), Shared \== [Home]
    ->  Modules = [Home|Shared]
    ;   Modules = Shared
    ).

'$expand_terms'(Module, Terms, Expanded) :-
    is_list(Terms),
    !,
    maplist('$expand_terms'(Module), Terms, Nested),
    flatten(Nested, Expanded).
'$expand_terms'(Module, Term, Expanded) :-
    ( Module:term_expansion(Term, New) -> Expanded = New ; Expanded = Term ).

'$expand_clause'(_, Term, Term) :- var(Term), !.
'$expand_clause'(Module, (Head --> Body), Clause) :-
    !,
    dcg_translate_rule((Head --> Body), Plain),
    '$expand_clause'(Module, Plain, Clause).
'$expand_clause'(Module, (Head :- Body0), (Head :- Body)) :- !, '$expand_goal'(Module, [], Body0, Body).
'$expand_clause'(Module, (Head => Body0), (Head => Body)) :- !, '$expand_goal'(Module, [], Body0, Body).
'$expand_clause'(Module, (:- Body0), (:- Body)) :- !, '$expand_goal'(Module, [], Body0, Body).
'$expand_clause'(_, Term, Term).

% A goal is not expanded again inside its own expansion.
'$expand_goal'(_, _, Goal, Goal) :- \+ callable(Goal), !.
'$expand_goal'(Module, Outer, Goal, Expanded) :-
    \+ ( member(Earlier, Outer), Earlier =@= Goal ),
    '$expansion_hooks'(Module, goal_expansion(_, _), Modules),
    member(Home, Modules),
    Home:goal_expansion(Goal, New),
    !,
    '$expand_goal'(Module, [Goal|Outer], New, Expanded).
'$expand_goal'(Module, _, Goal, Expanded) :-
    '$defined'('$function'(_, _, _)),
    '$expand_functions'(Module, Goal, Expanded),
    !.
'$expand_goal'(Module, Outer, Goal, Expanded) :-
    compound(Goal), Goal \= _:_,
    '$symbol'(Module:Goal, Head, _),
    '$about'(Head, _, Kinds),
    Kinds = [_|_],
    !,
    Goal =.. [Name|Arguments],
    maplist('$expand_argument'(Module, Outer), Kinds, Arguments, New),
    Expanded =.. [Name|New].
'$expand_goal'(_, _, Goal, Goal).

'$expand_argument'(Module, Outer, Kind, Argument, Expanded) :-
    ( ( Kind == '0' ; Kind == (^) ) -> '$expand_goal'(Module, Outer, Argument, Expanded) ; Expanded = Argument ).

dynamic(Indicators, _Options) :- dynamic(Indicators).
reconsult(Files) :- consult(Files).
compile(Files) :- consult(Files).

make :- forall(( source_file(File), exists_file(File) ), consult(File)).

compile_predicates(_).
