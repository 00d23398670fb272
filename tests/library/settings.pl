:- use_module(library(settings)).
:- include('cases.inc').

:- setting(size, positive_integer, 4, 'How many').
:- setting(alike, integer, setting(size), 'As many').
:- setting(other:size, atom, env('NO_SUCH_VARIABLE', small), 'Of another module').

case(setting(size, _)).
case(setting(alike, _)).
case(setting(other:size, _)).
case(( set_setting(size, 7), setting(size, _) )).
case(set_setting(size, -1)).
case(( restore_setting(size), setting(size, _) )).
case(setting(absent, _)).
case(current_setting(size)).
case(current_setting(absent)).
case(setting_property(user:size, default(_))).
