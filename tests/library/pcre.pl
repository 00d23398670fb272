:- include('cases.inc').

collect(Match, Texts, [Text|Texts]) :- get_dict(0, Match, Text).
compiled(Text) :- re_compile("^a+$", Regex, [caseless(true)]), re_match(Regex, Text).
groups(Regex, Text, Options, Pairs) :- re_matchsub(Regex, Text, Match, Options), dict_pairs(Match, _, Pairs).
refused(Regex) :- catch(re_match(Regex, ""), error(syntax_error(_), _), true).

case(re_match("^[[:alpha:]_]+\\d{2}\\z", "a_b12")).
case(re_match("\\w", "é")).
case(re_match("^\\p{Lu}\\Q.*\\E\\h", "É.* ")).
case(re_match("É"/i, "é")).
case(re_match("(?<c>[]x])\\k<c>", "a]]")).
case(re_match("^b"/m, "a\nb")).
case(re_match(a/z, a)).
case(re_match("1", 1)).
case(groups("(?<y_I>\\d+)-(?<m>\\d+)(x)?", "a 12-03", [], _)).
case(groups("(a)|(b)"/a, b, [], _)).
case(groups(a, baa, [start(2), capture_type(range)], _)).
case(re_replace("(a)(?<n>b)"/gi, "${n}$1 $0", "AbxaB", _)).
case(re_replace(a/a, b, aa, _)).
case(re_split(",", "a,b,", _)).
case(re_foldl(collect, "a.", "abac", [], _, [])).
case(compiled("AA")).
case(refused("(")).
