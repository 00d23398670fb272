% Finding files, also by the aliases of the program's file_search_path/2.

expand_file_search_path(Spec, Path) :- '$expand_alias'(Spec, 0, Path).

'$expand_alias'(Spec, Depth, Path) :-
    (   compound(Spec), Spec =.. [Alias, Name]
    ->  ( Depth < 50 -> Deeper is Depth + 1 ; throw(error(loop_error(Spec), file_search)) ),
        '$defined'(file_search_path(_, _)),
        file_search_path(Alias, Place),
        '$expand_alias'(Place, Deeper, Folder),
        '$path_text'(Name, Text),
        directory_file_path(Folder, Text, Path)
    ;   '$path_text'(Spec, Path)
    ).

absolute_file_name(Spec, Path) :- absolute_file_name(Spec, Path, []).

absolute_file_name(Spec, Options, Path) :-
    is_list(Options), \+ is_list(Path),
    !,
    absolute_file_name(Spec, Path, Options).
absolute_file_name(Spec, Path, Options) :-
    must_be(list, Options),
    findall(File, ( '$file_place'(Spec, Options, Name, Where), '$files_named'(Name, Where, Files), member(File, Files) ), All),
    (   All == []
    ->  \+ option(file_errors(fail), Options), existence_error(source_sink, Spec)
    ;   option(solutions(all), Options)
    ->  list_to_set(All, Distinct), member(Path, Distinct)
    ;   All = [Path|_]
    ).

% While a file is loading, a name that must exist is looked for beside that file first.
'$file_place'(Spec, Options, Name, Where) :-
    expand_file_search_path(Spec, Expanded),
    ( option(expand(true), Options) -> expand_file_name(Expanded, Names), member(Name, Names) ; Name = Expanded ),
    (   \+ option(relative_to(_), Options), \+ option(access(none), Options, none),
        prolog_load_context(directory, Folder),
        Where = [relative_to(Folder)|Options]
    ;   Where = Options
    ).

% For the libraries that open a file by name. What is not found is left for open/4 to report.
'$readable_file'(Spec, Options, File) :-
    '$readutil_only'(Options, [extensions(_), file_type(_), relative_to(_), expand(_)], Where),
    (   Where == [], atomic(Spec), exists_file(Spec), \+ '$load_context'(_)
    ->  File = Spec
    ;   Spec \= pipe(_), absolute_file_name(Spec, Found, [access(read), file_errors(fail)|Where])
    ->  File = Found
    ;   compound(Spec), Spec \= pipe(_), compound_name_arity(Spec, _, 1)
    ->  existence_error(source_sink, Spec)
    ;   File = Spec
    ).

same_file(A, B) :- absolute_file_name(A, Path), absolute_file_name(B, Path).

prolog_to_os_filename(Name, Name).
