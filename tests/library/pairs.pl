:- include('cases.inc').

case(pairs_keys_values([a-1,b-2], _, _)).
case(no_choice(pairs_keys_values(_, [a,b], [1,2]))).
case(pairs_keys_values(_, _, [1])).
case(pairs_keys_values([a], _, _)).
case(limit(2, pairs_keys_values(_, _, _))).
case(pairs_keys([a-1,b-2], _)).
case(pairs_keys(_, [a])).
case(pairs_values([a-1,b-2], _)).
case(group_pairs_by_key([a-1,a-2,b-3,a-4], _)).
case(group_pairs_by_key([], _)).
case(transpose_pairs([a-2,c-1,b-1], _)).
case(map_list_to_pairs(atom_length, [abc,d], _)).
