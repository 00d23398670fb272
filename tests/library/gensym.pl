:- include('cases.inc').

case((gensym(a, _), gensym(a, _), gensym(b, _))).
case((reset_gensym(a), gensym(a, _), gensym(b, _))).
case((reset_gensym, gensym(a, _), gensym(b, _))).
case(gensym(_, _)).
