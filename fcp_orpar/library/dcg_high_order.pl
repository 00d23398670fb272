% Grammar rules that take other rules as arguments.

sequence(Element, List) --> '$dcg_repeat'(List, Element).

'$dcg_repeat'([X|Xs], Element) --> call(Element, X), '$dcg_repeat'(Xs, Element).
'$dcg_repeat'([], _) --> [].

sequence(Element, Separator, List) -->
    (   { List = [X|Xs] }, call(Element, X)
    *-> '$dcg_more'(Xs, Element, Separator)
    ;   { List = [] }
    ).

% A separator commits to a further element.
'$dcg_more'(List, Element, Separator) -->
    (   '$dcg_body'(Separator), { List = [X|Xs] }
    ->  call(Element, X),
        '$dcg_more'(Xs, Element, Separator)
    ;   { List = [] }
    ).

sequence(Start, Element, Separator, End, List) -->
    '$dcg_body'(Start),
    sequence(Element, Separator, List),
    '$dcg_body'(End),
    !.

optional(Match, Default) --> ( '$dcg_body'(Match) -> [] ; '$dcg_body'(Default) ).

foreach(Generator, Element) --> foreach(Generator, Element, []).

foreach(Generator, Element, Separator) -->
    { '$aggregate_instances'(Generator, Element-Separator, Instances) },
    '$dcg_joined'(Instances).

'$dcg_joined'([]) --> [].
'$dcg_joined'([Element-Separator|Instances]) -->
    '$dcg_body'(Element),
    ( { Instances == [] } -> [] ; '$dcg_body'(Separator) ),
    '$dcg_joined'(Instances).

'$dcg_body'(Body, List, Rest) :- phrase(Body, List, Rest).
