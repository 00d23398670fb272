:- include('cases.inc').

case(member(_, [a,b,c])).
case(member(x, [])).
case(member(x, foo)).
case(limit(2, member(a, _))).
case(no_choice(member(c, [a,b,c]))).
case(memberchk(f(_), [g,f(1),f(2)])).
case(memberchk(z, [a])).
case(memberchk(a, [b|_])).
case(memberchk(a, [b|c])).
case(memberchk(a, foo)).
case(append(_, _, [1,2])).
case(no_choice(append([1], [2], _))).
case(limit(2, append(_, [a], _))).
case(append([[1],[],[2,3]], _)).
case(append([_,_], [1])).
case(append(_, [1])).
case(append(foo, _)).
case(prefix(_, [1,2])).
case(select(_, [a,b,c], _)).
case(select(x, _, [a,b])).
case(selectchk(a, [b,a,a], _)).
case(selectchk(a, [a,b,a], [a,b])).
case(selectchk(z, [a], _)).
case(select(a, [a,b,a], x, _)).
case(selectchk(a, [a,b,a], x, _)).
case(nextto(_, _, [1,2,3])).
case(limit(2, nextto(a, b, _))).
case(delete([a,f(_),b,f(1)], f(2), _)).
case(nth0(1, [a,b], _)).
case(nth0(_, [a,b,a], a)).
case(nth0(2, _, x)).
case(nth0(5, [a], _)).
case(nth0(-1, [a], _)).
case(nth0(a, [a], _)).
case(nth0(1.0, [a], _)).
case(no_choice(nth1(1, [a,b], _))).
case(nth1(_, [a,b], _)).
case(nth1(0, [a], _)).
case(nth1(-1, [a], _)).
case(nth1(a, [a], _)).
case(limit(2, nth1(_, _, x))).
case(nth0(_, [a,b], _, _)).
case(nth0(1, _, x, [a,b])).
case(nth0(-1, [a], _, _)).
case(nth1(_, _, x, [a,b])).
case(nth1(2, [a,b,c], _, _)).
case(nth1(0, [a], _, _)).
case(nth1(a, [a], _, _)).
case(no_choice(last([1,2,3], _))).
case(last([], _)).
case(limit(2, last(_, x))).
case(proper_length([a,b], _)).
case(proper_length([a|_], _)).
case(same_length([a,b], _)).
case(same_length(_, [a])).
case(no_choice(reverse([1,2,3], _))).
case(reverse(_, [1,2])).
case(limit(3, reverse(_, _))).
case(reverse([1,2], [_|_])).
case(permutation([1,2,3], _)).
case(permutation(_, [1,2,3])).
case(permutation([1,2], [_])).
case(limit(4, permutation(_, _))).
case(permutation(foo, _)).
case(permutation([1], [a|b])).
case(permutation([1|_], [2,1])).
case(flatten([a,[b,[_,[]],c]|d], _)).
case(flatten(a, _)).
case(flatten(_, _)).
case(flatten([[a]], [[a]])).
case(clumped([a,a,b,a], _)).
case(clumped([], _)).
case(max_member(_, [1,a,f(x),2.0])).
case(min_member(_, [1,a,1.0])).
case(max_member(_, [])).
case(max_member(=<, _, [1,3,3.0,2])).
case(min_member(=<, _, [2,1,1.0])).
case(min_member(@>=, _, [a,c,b])).
case(sum_list([1,2.5,2*3], _)).
case(sum_list([], _)).
case(sum_list([a], _)).
case(sum_list([_], _)).
case(sumlist([1,2], _)).
case(catch(sum_list(_, _), error(existence_error(_, _:_), _), fail)).
case(catch(sum_list([1|a], _), error(existence_error(_, _:_), _), fail)).
case(max_list([1,3.0,2], _)).
case(max_list([], _)).
case(max_list([1+1], _)).
case(max_list([1,a], _)).
case(min_list([2,1,3], _)).
case(min_list([], _)).
case(max_list(_, _)).
case(min_list(foo, _)).
case(numlist(1, 4, _)).
case(numlist(2, 2, _)).
case(numlist(2, 1, _)).
case(numlist(_, 1, _)).
case(numlist(1, a, _)).
case(is_set([a,_,_])).
case(is_set([a,b,a])).
case(is_set([a|_])).
case(list_to_set([b,X,a,b,_,X,1,1.0], _)).
case(list_to_set(_, _)).
case(list_to_set(foo, _)).
case(intersection([a,b,c,a], [c,a], _)).
case(union([a,b,a], [c,b], _)).
case(subtract([a,b,c,a], [a], _)).
case(subtract([_,b], [a], _)).
case(subset([a,c], [c,b,a])).
case(subset([d], [a])).
case(subset([_], [a,b])).
