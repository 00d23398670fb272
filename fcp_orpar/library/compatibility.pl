% Older names, and those of other systems, that SWI-Prolog still answers to.

checklist(Goal, List) :- maplist(Goal, List).
sublist(Goal, List, Included) :- include(Goal, List, Included).
concat(A, B, Whole) :- atom_concat(A, B, Whole).
atomic_concat(A, B, Whole) :- atomic_list_concat([A, B], Whole).
atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).
string_to_list(String, Codes) :- string_codes(String, Codes).
substring(Text, Start, Length, Part) :- Before is Start - 1, sub_string(Text, Before, Length, _, Part).
sformat(String, Template) :- format(string(String), Template, []).
sformat(String, Template, Arguments) :- format(string(String), Template, Arguments).
write_ln(Term) :- writeln(Term).
displayq(Term) :- write_term(Term, [ignore_ops(true), quoted(true)]).
displayq(Stream, Term) :- write_term(Stream, Term, [ignore_ops(true), quoted(true)]).
flush :- flush_output.
proper_list(List) :- is_list(List).
free_variables(Term, Variables) :- term_variables(Term, Variables).
hash_term(Term, Hash) :- term_hash(Term, Hash).
merge_set(A, B, Union) :- ord_union(A, B, Union).
feature(Name, Value) :- current_prolog_flag(Name, Value).
set_feature(Name, Value) :- set_prolog_flag(Name, Value).
unknown(Old, New) :- current_prolog_flag(unknown, Old), set_prolog_flag(unknown, New).
'C'([Token|Rest], Token, Rest).

merge([], Ys, Ys) :- !.
merge(Xs, [], Xs) :- !.
merge([X|Xs], [Y|Ys], [Z|Zs]) :- ( X @=< Y -> Z = X, merge(Xs, [Y|Ys], Zs) ; Z = Y, merge([X|Xs], Ys, Zs) ).

raise_exception(Ball) :- throw(Ball).
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).
genarg(Number, Term, Argument) :- arg(Number, Term, Argument).
simple(Term) :- \+ compound(Term).
atom_char(Char, Code) :- char_code(Char, Code).
no_style_check(single_var) :- !, style_check(-singleton).
no_style_check(Style) :- style_check(-Style).
skip_line :- skip(0'\n).
skip_line(Stream) :- skip(Stream, 0'\n).
mode(_).

abs(X, Y) :- Y is abs(X).
sign(X, Y) :- Y is sign(X).
floor(X, Y) :- Y is floor(X).
ceiling(X, Y) :- Y is ceiling(X).
round(X, Y) :- Y is round(X).
sqrt(X, Y) :- Y is sqrt(X).
log(X, Y) :- Y is log(X).
log10(X, Y) :- Y is log10(X).
sin(X, Y) :- Y is sin(X).
cos(X, Y) :- Y is cos(X).
tan(X, Y) :- Y is tan(X).
asin(X, Y) :- Y is asin(X).
acos(X, Y) :- Y is acos(X).
atan(X, Y) :- Y is atan(X).
atan2(Y, X, Angle) :- Angle is atan2(Y, X).
pow(X, Y, Power) :- Power is X ** Y.

% A program has one thread, whose searches are parallel already.
thread_self(main).
with_mutex(_, Goal) :- once(Goal).
mutex_create(Mutex) :- ( var(Mutex) -> gensym('$mutex', Mutex) ; true ).
mutex_destroy(_).
mutex_lock(_).
mutex_unlock(_).

% There are no dicts, so nothing is one.

prolog_flag(Name, Value) :- current_prolog_flag(Name, Value).
prolog_flag(Name, Old, New) :- current_prolog_flag(Name, Old), set_prolog_flag(Name, New).
