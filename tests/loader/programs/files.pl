% Files and their streams. A file is written as `out` and then read as `in`.

% Each case prints its own output, then its solutions or its error.
main :-
    forall(case(Goal), show(Goal)).

show(Goal) :-
    catch(findall(Goal, Goal, Outcome), Ball, formal(Ball, Outcome)),
    numbervars(Outcome, 0, _),
    format(" => ~q~n", [Outcome]).

formal(error(Formal, _), Formal) :- !.
formal(Ball, Ball).

file(WriteOptions, Writer, ReadOptions, Reader) :-
    tmp_file(case, File),
    open(File, write, _, [alias(out)|WriteOptions]),
    ignore(Writer),
    close(out),
    open(File, read, _, [alias(in)|ReadOptions]),
    ( Reader -> close(in) ; close(in), fail ).

edinburgh(Terms) :-
    tmp_file(case, File),
    tell(File), write('a. '), told,
    append(File), write('b. '), told,
    see(File), read(A), read(B), read(C), seen,
    Terms = [A, B, C].

appended(Text, Size) :-
    tmp_file(case, File),
    forall(member(Mode-Part, [write-abc, append-é, update-x]),
           ( open(File, Mode, Out), write(Out, Part), close(Out, []) )),
    size_file(File, Size),
    open(File, read, In), read_string(In, _, Text), close(In),
    \+ is_stream(In).

directory(Count) :-
    tmp_file(case, Directory),
    make_directory(Directory),
    directory_file_path(Directory, old, Old),
    directory_file_path(Directory, 'new.pl', New),
    open(Old, write, Out), close(Out),
    rename_file(Old, New),
    absolute_file_name(new, New, [relative_to(Directory), file_type(prolog), access(read)]),
    directory_files(Directory, Names),
    length(Names, Count),
    delete_file(New),
    delete_directory(Directory),
    \+ exists_directory(Directory).

temporary_stream(Size) :-
    tmp_file_stream(text, File, Out),
    write(Out, abc),
    close(Out),
    size_file(File, Size).

case(file([], write(out, 'é\n'), [type(binary)], (peek_byte(in, _), get_byte(in, _), get_byte(in, _),
          get_byte(in, _), get_byte(in, _)))).
case(file([type(binary)], (put_byte(out, 233), put_byte(out, 0)),
          [encoding(iso_latin_1)], read_string(in, _, _))).
case(file([encoding(utf16le), bom(true)], write(out, aé), [], read_string(in, _, _))).
case(file([bom(true)], write(out, 'a.'), [], read(in, _))).
case(file([], write(out, é), [encoding(octet)], (set_stream(in, encoding(utf8)), get_char(in, _)))).
case(file([], true, [], (get_char(in, _), get_char(in, _)))).
case(file([], true, [eof_action(error)], (get_char(in, _), catch(get_char(in, _),
          error(permission_error(_, _, _), _), fail)))).
case(file([], write(out, abc), [], (get_char(in, _), stream_property(in, position(P)), get_char(in, _),
          set_stream_position(in, P), get_char(in, _), stream_position_data(char_count, P, _)))).
case(file([], (write(out, 'a\nbc'), line_count(out, _), line_position(out, _), byte_count(out, _)),
          [], (stream_property(in, mode(_)), stream_property(in, type(_)),
          stream_property(in, end_of_stream(_)), stream_property(in, input)))).
case(file([], (set_output(out), write(a), current_output(out)), [], copy_stream_data(in, user_output))).

case(edinburgh(_)).
case(appended(_, _)).
case(directory(_)).
case(temporary_stream(_)).
case(seeing(_)).
case(telling(_)).
case(is_stream(user_error)).
case(is_stream(nowhere)).
case(close(nowhere)).
case(close(_)).
case(close(user_output)).
case(current_output(user_output)).
case(current_output(1)).
case(stream_property(nowhere, _)).

case(open(_, read, _)).
case(open(f, _, _)).
case(open(f, 1, _)).
case(open(f, sideways, _)).
case(open(f(x), read, _)).
case(open('/no/such/file', read, _)).
case(open('/no/such/file', write, _)).
case(open(f, read, _, [type(foo)])).
case(open(f, read, _, [encoding(foo)])).
case(delete_file('/no/such/file')).
case(size_file('/no/such/file', _)).
case(exists_file('/')).
case(exists_directory('/')).
case(exists_file(_)).
case(access_file('/no/such/file', read)).
case(absolute_file_name('/no/such/file', _, [access(read)])).
case(absolute_file_name('/no/such/file', _, [access(read), file_errors(fail)])).
case(absolute_file_name('/a/../b', _)).

case(file_base_name('/a/b/', _)).
case(file_directory_name(a, _)).
case(file_directory_name('/a/b/', _)).
case(file_directory_name("/a", _)).
case(file_name_extension(_, _, 'a.b/c')).
case(file_name_extension(_, _, 'a.tar.gz')).
case(file_name_extension(a, '.pl', _)).
case(file_name_extension('a.pl', pl, _)).
case(file_name_extension(_, pl, 'a.pl')).
case(file_name_extension(_, c, 'a.pl')).
case(directory_file_path(a, b, _)).
case(directory_file_path(_, _, 'a/b')).
case(is_absolute_file_name('/a')).
case(is_absolute_file_name(a)).
