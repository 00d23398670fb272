:- include('cases.inc').

rows(Priority, Type, Name, Rows) :- findall(Priority-Type, current_op(Priority, Type, Name), All), msort(All, Rows).

case(( member(Name, [mod, -, ^, =, :-, \+, dynamic, ',', plain]), rows(_, _, Name, _) )).
case(( member(Priority-Type, [200-_, _-yfx, 500-yfx, 500-fy, _-xf]), rows(Priority, Type, -, _) )).
case(( op(9, fx, both), op(8, xfy, both), rows(_, _, both, _), op(0, fx, both), rows(_, _, both, _) )).
case(( op(7, yf, after), op(6, fy, after), rows(_, _, after, _) )).
case(current_op(_, sideways, mod)).
