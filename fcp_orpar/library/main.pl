% What scripts use: options on the command line, the terminal, and timing.

%!  '$argv_options'(+Arguments, -Positional, -Options)
%   With no opt_type/3: --name=value gives name(Value), --name gives name(true), and --no-name gives name(false).
'$argv_options'([], [], []).
'$argv_options'([Argument|Arguments], Positional, Options) :-
    (   Argument == (--)
    ->  Positional = Arguments, Options = []
    ;   atom_concat(--, Long, Argument)
    ->  '$long_option'(Long, Option),
        Options = [Option|More],
        '$argv_options'(Arguments, Positional, More)
    ;   Positional = [Argument|Others],
        '$argv_options'(Arguments, Others, Options)
    ).

'$long_option'(Long, Option) :-
    (   sub_atom(Long, Before, 1, After, =)
    ->  sub_atom(Long, 0, Before, _, Written),
        sub_atom(Long, _, After, 0, Text),
        ( atom_number(Text, Number) -> Value = Number ; Value = Text )
    ;   atom_concat('no-', Written, Long)
    ->  Value = false
    ;   Written = Long, Value = true
    ),
    atomic_list_concat(Words, -, Written),
    atomic_list_concat(Words, '_', Name),
    Option =.. [Name, Value].

get_single_char(Code) :- get_code(user_input, Code).

prompt1(_).

shell(Command) :- shell(Command, 0).

copy_stream_data(From, To, Length) :- read_string(From, Length, Text), write(To, Text).

date(date(Year, Month, Day)) :- get_time(Now), stamp_date_time(Now, date(Year, Month, Day, _, _, _, _, _, _), local).

date_time_value(Key, date(Year, Month, Day), Value) :-
    member(Key-Value, [year-Year, month-Month, day-Day, date-date(Year, Month, Day)]).
date_time_value(Key, date(Year, Month, Day, Hour, Minute, Second, Offset, Zone, Saving), Value) :-
    Pairs = [ year-Year, month-Month, day-Day, hour-Hour, minute-Minute, second-Second, utc_offset-Offset,
              time_zone-Zone, daylight_saving-Saving, date-date(Year, Month, Day), time-time(Hour, Minute, Second) ],
    ( atom(Key) -> memberchk(Key-Value, Pairs) ; member(Key-Value, Pairs) ),
    Value \== (-).

day_of_the_week(date(Year, Month, Day), Weekday) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    Weekday is (round(Stamp) div 86400 + 3) mod 7 + 1.

day_of_the_year(date(Year, Month, Day), Number) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    date_time_stamp(date(Year, 1, 1, 0, 0, 0, 0, -, -), First),
    Number is round(Stamp - First) // 86400 + 1.
