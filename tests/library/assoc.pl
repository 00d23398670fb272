:- include('cases.inc').

sample(Assoc) :- list_to_assoc([c-3,a-1,e-5,b-2,d-4], Assoc).

scattered(Count, Step, Keys) :- findall(Key, (between(1, Count, I), Key is I * Step mod 23), Keys).

put_key(Key, Old, New) :- put_assoc(Key, Old, x, New).
del_key(Key, Old, New) :- del_assoc(Key, Old, _, New).

grown(Step, Assoc) :- scattered(22, Step, Keys), foldl(put_key, Keys, t, Assoc).
shrunk(Step, Assoc) :- grown(5, Full), scattered(13, Step, Keys), foldl(del_key, Keys, Full, Assoc).
listed(Count, Assoc) :- findall(I-x, between(1, Count, I), Pairs), ord_list_to_assoc(Pairs, Assoc).
on_sample(Goal) :- sample(Assoc), call(Goal, Assoc).

case(empty_assoc(_)).
case(sample(_)).
case((between(0, 8, N), listed(N, _))).
case((member(S, [1,3,7,22]), grown(S, _))).
case((member(S, [1,3,7,10,22]), shrunk(S, _))).
case(list_to_assoc([a-1,a-2], _)).
case(list_to_assoc([a], _)).
case(list_to_assoc(_, _)).
case(list_to_assoc(foo, _)).
case(ord_list_to_assoc([b-1,a-2], _)).
case((sample(A), assoc_to_list(A, _), assoc_to_keys(A, _), assoc_to_values(A, _), max_assoc(A, _, _), min_assoc(A, _, _))).
case((sample(A), no_choice(get_assoc(d, A, _)))).
case(get_assoc(a, t, _)).
case(get_assoc(a, foo, _)).
case(get_assoc(a, _, _)).
case(max_assoc(t, _, _)).
case(assoc_to_list(foo, _)).
case((sample(A), get_assoc(b, A, _, _, new))).
case((sample(A), no_choice(put_assoc(b, A, new, _)))).
case(on_sample([A]>>forall(gen_assoc(K, A, V), show(K-V)))).
case((sample(A), gen_assoc(b, A, _))).
case((sample(A), map_assoc(integer, A), map_assoc(succ, A, _))).
case((sample(A), map_assoc(atom, A))).
case((sample(A), map_assoc(show, A))).
case((sample(A), del_min_assoc(A, _, _, _), del_max_assoc(A, _, _, _))).
case(del_min_assoc(t, _, _, _)).
case((sample(A), del_assoc(z, A, _, _))).
case((sample(A), is_assoc(A))).
case(is_assoc(t)).
case(is_assoc(_)).
case(is_assoc(foo)).
case(is_assoc(t(a,1,<,t,t))).
case(is_assoc(t(a,1,>,t,t(b,1,-,t,t)))).
case(is_assoc(t(b,1,>,t,t(a,1,<,t,t)))).
