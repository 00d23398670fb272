% Aliases of file_search_path/2, in absolute_file_name/3 and in the libraries that open files.
:- include('cases.inc').

file_search_path(data, missing).
file_search_path(data, store).
file_search_path(inner, data(deep)).

with_files(Goal) :-
    make_directory_path('store/deep'),
    setup_call_cleanup(open('store/deep/a.txt', write, Out), format(Out, "x.~n", []), close(Out)),
    call_cleanup(Goal, delete_directory_and_contents(store)).

relative(Spec, Options, Name) :-
    absolute_file_name(Spec, Path, Options), working_directory(Here, Here), atom_concat(Here, Name, Path).

case(with_files(relative(data('deep/a.txt'), [access(read)], _))).
case(with_files(relative(inner(a), [access(read), extensions([csv, txt])], _))).
case(relative(data(a/b), [solutions(all)], _)).
case(relative(data(none), [access(read)], _)).
case(relative(data(none), [access(read), file_errors(fail)], _)).
case(relative(unknown(a), [], _)).
case(with_files(read_file_to_string(inner('a.txt'), _, []))).
case(with_files(read_file_to_terms(data(deep/'a.txt'), _, []))).
case(with_files(read_file_to_codes('store/deep/a', _, [extensions([txt])]))).
case(read_file_to_string(data(none), _, [])).
case(expand_file_search_path(inner(x), _)).
case(( asserta(file_search_path(late, here)), expand_file_search_path(late(x), _) )).
case(absolute_file_name(a, _, [relative_to('/no/such.pl')])).
