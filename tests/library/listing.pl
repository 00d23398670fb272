:- include('cases.inc').

:- dynamic stock/2, nothing/1.
stock(apple, 3).
stock('Pear', "four").

colour(red).
colour(1, 2).

greeting --> [hello].

case(listing(stock/2)).
case(listing(nothing)).
case(listing(colour)).
case(listing([colour/1, nothing/1])).
case(listing(user:colour/2)).
case(listing(stock(apple, _))).
case(listing(colour/_)).
case(listing(greeting//0)).
case(listing(colour/1, [])).
case(listing(absent/3)).
case(listing(absent)).
case(listing(1)).
