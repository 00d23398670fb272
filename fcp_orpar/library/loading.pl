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

prolog_load_context(Key, Value) :-
    (   '$load_context'(Fixed)
    ->  ( nb_current('$source_term', Term-Names) -> true ; Term = [], Names = [] ),
        selectchk(line-Line, Fixed, Plain),
        Pairs = [term-Term, variable_names-Names, term_position-'$stream_position'(0, Line, 0, 0)|Plain]
    ;   '$current_source_module'(Module),
        Pairs = [module-Module, dialect-swi]
    ),
    '$named_field'(Key, Pairs, Value).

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

% Positions in the source are not kept, so the hooks get them unbound.
expand_term(Term, _, Expanded, _) :- expand_term(Term, Expanded).
expand_goal(Goal, _, Expanded, _) :- expand_goal(Goal, Expanded).
dcg_translate_rule(Rule, _, Clause, _) :- dcg_translate_rule(Rule, Clause).

'$expand_source'(Module, Term, Expanded, Names) :- b_setval('$source_term', Term-Names), '$expand'(Module, Term, Expanded).

'$expand'(_, Term, Expanded) :- var(Term), !, Expanded = Term.
'$expand'(Module, Term, Expanded) :-
    '$expansion_hooks'(Module, term_expansion, Modules),
    foldl('$expand_terms', Modules, Term, Terms),
    (   is_list(Terms)
    ->  maplist('$expand_clause'(Module), Terms, Expanded)
    ;   '$expand_clause'(Module, Terms, Expanded)
    ).

% The modules in which a hook of this name applies, in order, each with the hook's arities there.
'$expansion_hooks'(Module, Name, Hooks) :-
    findall(Home-Arity,
            ( member(Each, [Module, user]), member(Arity, [4, 2]), functor(Hook, Name, Arity),
              '$defined'(Each:Hook), '$symbol'(Each:Hook, _, Home) ),
            Found),
    list_to_set(Found, Distinct),
    partition('$is_shared_hook', Distinct, Shared, Own),
    append(Own, Shared, Ordered),
    group_pairs_by_key(Ordered, Hooks).

'$is_shared_hook'(user-_).

'$call_hook'(Module-Arities, Name, Old, New) :-
    member(Arity, Arities),
    ( Arity =:= 4 -> call(Module:Name, Old, _, New, _) ; call(Module:Name, Old, New) ).

'$expand_terms'(Module, Terms, Expanded) :-
    is_list(Terms),
    !,
    maplist('$expand_terms'(Module), Terms, Nested),
    flatten(Nested, Expanded).
'$expand_terms'(Module, Term, Expanded) :-
    ( '$call_hook'(Module, term_expansion, Term, New) -> Expanded = New ; Expanded = Term ).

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
    ( '$defined'(Module:goal_expansion(_, _)) -> true ; '$defined'(Module:goal_expansion(_, _, _, _)) ),
    \+ ( member(Earlier, Outer), Earlier =@= Goal ),
    '$expansion_hooks'(Module, goal_expansion, Hooks),
    member(Hook, Hooks),
    '$call_hook'(Hook, goal_expansion, Goal, New),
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

% These only advise another system's tools.
det(_).
public(_).
volatile(_).
non_terminal(_).
require(_).
predicate_options(_, _, _).

expects_dialect(Dialect) :- must_be(oneof([swi]), Dialect).
