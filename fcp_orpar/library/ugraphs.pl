% Directed graphs as ordered lists of Vertex-Neighbours, where Neighbours is an ordered set.
% Vertices may hold variables, so nothing here copies them.

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([From-Tos|Graph], Edges) :-
    '$ugraphs_fan'(Tos, From, Edges, Rest),
    edges(Graph, Rest).

'$ugraphs_fan'([], _, Edges, Edges).
'$ugraphs_fan'([To|Tos], From, [From-To|Edges], Tail) :- '$ugraphs_fan'(Tos, From, Edges, Tail).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Ordered),
    pairs_keys_values(Ordered, Froms, Tos),
    append([Vertices, Froms, Tos], Mentioned),
    sort(Mentioned, All),
    '$ugraphs_rows'(All, Ordered, Graph).

'$ugraphs_rows'([], _, []).
'$ugraphs_rows'([Vertex|Vertices], Edges, [Vertex-Tos|Graph]) :-
    '$pairs_group'(Edges, Vertex, Tos, Others),
    '$ugraphs_rows'(Vertices, Others, Graph).

add_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], Extra),
    ugraph_union(Graph0, Extra, Graph).

add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Extra),
    ugraph_union(Graph0, Extra, Graph).

del_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Gone),
    '$ugraphs_without'(Graph0, Gone, Graph).

'$ugraphs_without'([], _, []).
'$ugraphs_without'([Vertex-Tos|Rows], Gone, Graph) :-
    (   ord_memberchk(Vertex, Gone)
    ->  Graph = Rest
    ;   ord_subtract(Tos, Gone, Kept),
        Graph = [Vertex-Kept|Rest]
    ),
    '$ugraphs_without'(Rows, Gone, Rest).

del_edges(Graph0, Edges, Graph) :-
    sort(Edges, Gone),
    edges(Graph0, All),
    ord_subtract(All, Gone, Kept),
    vertices(Graph0, Vertices),
    '$ugraphs_rows'(Vertices, Kept, Graph).

ugraph_union(Graph1, Graph2, Graph) :-
    (   Graph1 = [V1-Tos1|Rows1], Graph2 = [V2-Tos2|Rows2]
    ->  compare(Order, V1, V2),
        (   Order == (<)
        ->  Graph = [V1-Tos1|Rest],
            ugraph_union(Rows1, Graph2, Rest)
        ;   Order == (>)
        ->  Graph = [V2-Tos2|Rest],
            ugraph_union(Graph1, Rows2, Rest)
        ;   ord_union(Tos1, Tos2, Tos),
            Graph = [V1-Tos|Rest],
            ugraph_union(Rows1, Rows2, Rest)
        )
    ;   append(Graph1, Graph2, Graph)
    ).

neighbors(Vertex, Graph, Tos) :- neighbours(Vertex, Graph, Tos).

neighbours(Vertex, [From-Found|Rows], Tos) :-
    ( From == Vertex -> Tos = Found ; neighbours(Vertex, Rows, Tos) ).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    '$ugraphs_complement'(Graph, Vertices, Complement).

'$ugraphs_complement'([], _, []).
'$ugraphs_complement'([Vertex-Tos|Rows], Vertices, [Vertex-Others|Rest]) :-
    ord_add_element(Tos, Vertex, Excluded),
    ord_subtract(Vertices, Excluded, Others),
    '$ugraphs_complement'(Rows, Vertices, Rest).

compose(Graph1, Graph2, Graph) :-
    vertices(Graph2, Vertices),
    add_vertices(Graph1, Vertices, Rows),
    ord_list_to_assoc(Graph2, Table),
    '$ugraphs_compose'(Rows, Table, Graph).

'$ugraphs_compose'([], _, []).
'$ugraphs_compose'([Vertex-Middles|Rows], Table, [Vertex-Tos|Rest]) :-
    '$ugraphs_step'(Middles, Table, Tos),
    '$ugraphs_compose'(Rows, Table, Rest).

% Tos is the set of vertices one edge away from any of Froms.
'$ugraphs_step'(Froms, Table, Tos) :-
    '$ugraphs_targets'(Froms, Table, Sets),
    ord_union(Sets, Tos).

'$ugraphs_targets'([], _, []).
'$ugraphs_targets'([From|Froms], Table, [Tos|Sets]) :-
    ( get_assoc(From, Table, Found) -> Tos = Found ; Tos = [] ),
    '$ugraphs_targets'(Froms, Table, Sets).

reachable(Vertex, Graph, Reached) :-
    list_to_assoc(Graph, Table),
    get_assoc(Vertex, Table, _),
    '$ugraphs_spread'([Vertex], Table, [Vertex], Reached).

'$ugraphs_spread'([], _, Reached, Reached).
'$ugraphs_spread'([Vertex|Frontier], Table, Reached0, Reached) :-
    '$ugraphs_step'([Vertex|Frontier], Table, Tos),
    ord_union(Reached0, Tos, Reached1, New),
    '$ugraphs_spread'(New, Table, Reached1, Reached).

transitive_closure(Graph, Closure) :-
    list_to_assoc(Graph, Table),
    '$ugraphs_close'(Graph, Table, Closure).

'$ugraphs_close'([], _, []).
'$ugraphs_close'([Vertex-Tos|Rows], Table, [Vertex-Reached|Rest]) :-
    '$ugraphs_spread'(Tos, Table, Tos, Reached),
    '$ugraphs_close'(Rows, Table, Rest).

top_sort(Graph, Sorted) :- top_sort(Graph, [], Sorted).

top_sort(Graph, Tail, Sorted) :-
    list_to_assoc(Graph, Table),
    transpose_ugraph(Graph, Incoming),
    '$ugraphs_degrees'(Incoming, Degrees, Sources),
    ord_list_to_assoc(Degrees, Waiting),
    '$ugraphs_emit'(Sources, Table, Waiting, Order),
    same_length(Graph, Order),
    append(Order, Tail, Sorted).

'$ugraphs_degrees'([], [], []).
'$ugraphs_degrees'([Vertex-Froms|Rows], [Vertex-Degree|Degrees], Sources) :-
    length(Froms, Degree),
    ( Degree =:= 0 -> Sources = [Vertex|Rest] ; Sources = Rest ),
    '$ugraphs_degrees'(Rows, Degrees, Rest).

% Waiting counts each vertex's edges from vertices not yet emitted. A vertex on a cycle never gets to zero.
'$ugraphs_emit'([], _, _, []).
'$ugraphs_emit'([Vertex|Ready0], Table, Waiting0, [Vertex|Order]) :-
    get_assoc(Vertex, Table, Tos),
    '$ugraphs_release'(Tos, Ready0, Ready, Waiting0, Waiting),
    '$ugraphs_emit'(Ready, Table, Waiting, Order).

'$ugraphs_release'([], Ready, Ready, Waiting, Waiting).
'$ugraphs_release'([To|Tos], Ready0, Ready, Waiting0, Waiting) :-
    get_assoc(To, Waiting0, Before, Waiting1, After),
    After is Before - 1,
    ( After =:= 0 -> Ready1 = [To|Ready0] ; Ready1 = Ready0 ),
    '$ugraphs_release'(Tos, Ready1, Ready, Waiting1, Waiting).

connect_ugraph([], 0, []).
connect_ugraph([First-Tos|Rows], Start, [Start-Vertices, First-Tos|Rows]) :-
    vertices([First-Tos|Rows], Vertices),
    ( number(First) -> Start is First - 1 ; Start = 0 ).
