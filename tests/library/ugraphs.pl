:- include('cases.inc').

sample([1-[3,5],2-[4],3-[],4-[5],5-[]]).

case(vertices_edges_to_ugraph([6], [1-3,2-4,4-5,1-5,1-3], _)).
case((sample(G), vertices(G, _), edges(G, _), transpose_ugraph(G, _), complement(G, _))).
case((sample(G), add_vertices(G, [7,0,2], _), del_vertices(G, [5,1,9], _))).
case((sample(G), add_edges(G, [1-2,6-7], _), del_edges(G, [1-3,8-9], _))).
case((sample(G), neighbours(1, G, _), neighbors(3, G, _))).
case((sample(G), neighbours(9, G, _))).
case((sample(G), reachable(2, G, _))).
case((sample(G), reachable(9, G, _))).
case((sample(G), transitive_closure(G, _))).
case(transitive_closure([a-[b],b-[a]], _)).
case((sample(G), top_sort(G, _))).
case(top_sort([a-[b,c,d],b-[e],c-[f],d-[],e-[],f-[],g-[h],h-[]], _)).
case(top_sort([a-[b],b-[a]], _)).
case(top_sort([a-[b],b-[]], _, _)).
case(top_sort([a-[b],b-[]], _, [z])).
case(top_sort([], _)).
case(compose([1-[2],2-[3]], [2-[4],3-[1,2,4]], _)).
case(ugraph_union([1-[2],2-[3]], [2-[4],3-[1,2,4]], _)).
case((sample(G), connect_ugraph(G, _, _))).
case(connect_ugraph([a-[]], _, _)).
case(connect_ugraph([], _, _)).
