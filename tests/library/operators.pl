:- use_module(library(operators)).
:- include('cases.inc').

case(( push_operators([op(700, xfx, likes), op(200, xfy, mod)]), current_op(_, _, likes), current_op(_, _, mod) )).
case(( push_op(100, fx, very), current_op(_, _, very) )).
case(( pop_operators, member(Name, [likes, mod, very]), current_op(_, _, Name) )).
case(\+ \+ ( push_operators([op(9, fy, -)], Undo), current_op(9, fy, -), pop_operators(Undo), current_op(200, fy, -) )).
