:- include('cases.inc').
:- use_module(library(main), [argv_options/3, argv_options/4]).

typed:opt_type(n, size, integer).
typed:opt_type(size, size, integer).
typed:opt_type(v, verbose, boolean).
typed:opt_type(verbose, verbose, boolean).
typed:opt_type(q, verbose, boolean(false)).
typed:opt_type(dry_run, dry_run, boolean).
typed:opt_type(rate, rate, float).
typed:opt_type(any, any, number).
typed:opt_type(jobs, jobs, natural).
typed:opt_type(skip, skip, nonneg).
typed:opt_type(level, level, between(1, 3)).
typed:opt_type(share, share, between(0.0, 1)).
typed:opt_type(mode, mode, oneof([fast, slow])).
typed:opt_type(name, name, atom).
typed:opt_type(title, title, string).
typed:opt_type(goal, goal, term).
typed:opt_type(out, out, file).
typed:opt_type(in, in, file(read)).
typed:opt_type(port, port, nonneg|atom).

parse(Arguments, Positional, Options) :- argv_options(typed:Arguments, Positional, Options, [on_error(error)]).

case(parse(['-n', '8', '-v', board], _, _)).
case(parse(['-n8', a, '-vq', b], _, _)).
case(parse(['-vn', '8'], _, _)).
case(parse(['--size=3', '--size', '4'], _, _)).
case(parse(['--dry-run', '--no-dry_run', '--noverbose', '--verbose=off', '--verbose=TRUE'], _, _)).
case(parse(['--verbose=maybe'], _, _)).
case(parse(['--rate=1', '--any=1.5', '--jobs=1', '--skip=0', '--level=3', '--share=1'], _, _)).
case(parse(['--jobs=0'], _, _)).
case(parse(['--size=x'], _, _)).
case(parse(['--level=4'], _, _)).
case(parse(['--mode', fast, '--name=12', '--title=a b', '--goal=f(X,1)', '--out=-'], _, _)).
case(parse(['--mode', other], _, _)).
case(parse(['--in=/no/such/file'], _, _)).
case(parse(['--port=80', '--port=http'], _, _)).
case(parse([a, --, '-v', b], _, _)).
case(parse([-, '-v'], _, _)).
case(parse(['--unknown'], _, _)).
case(parse(['-x'], _, _)).
case(parse(['--size'], _, _)).
case(parse(['-n'], _, _)).
case(argv_options(typed:[a, '-v'], _, _, [options_after_arguments(false)])).
case(argv_options(['--size=3', '--no-colour', '--dry-run', a, '-v', '-ab', '--name=x', --, '--b'], _, _)).
