:- include('cases.inc').

case(debugging(parser)).
case(debug(parser, "~w", [unseen])).
case((debug(parser), debugging(parser))).
case(debugging(parser, _)).
case((nodebug(parser), debugging(parser))).
case(debugging(parser, _)).
case((debug(net(in)), debugging(net(_)))).
case((nodebug(net(_)), debugging(net(in)))).
case(assertion(true)).
case(assertion(member(_, [a,b]))).
case(assertion(1 > 2)).
case(assertion(throw(ball))).
