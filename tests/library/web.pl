:- use_module(library(uri)).
:- use_module(library(http/html_write)).
:- include('cases.inc').

item(Text) --> html(li(Text)).
page(Content, Text) :- phrase(html(Content), Tokens), with_output_to(string(Text), print_html(Tokens)).

case(( member(Kind, [query_value, fragment, path, segment]), uri_encoded(Kind, 'a b/c?d=e&f+g:h#i', _) )).
case(( member(Kind, [query_value, path]), uri_encoded(Kind, _, 'a+b%21') )).
case(uri_components('http://u:p@h:80/p?q#f', _)).
case(uri_components(plain, _)).
case(uri_components(_, uri_components(http, h, '/p', _, f))).
case(( uri_components('a://b/c', Parts), uri_data(path, Parts, _) )).
case(uri_authority_components('u:p@h:80', _)).
case(uri_authority_components(_, uri_authority(_, _, h, 80))).
case(uri_query_components(_, [a=1, b-'x y', c(d)])).
case(uri_query_components('a=1+2&b=%41', _)).
case(uri_resolve('../c', 'http://h/a/b/', _)).
case(uri_file_name(_, '/a b')).
case(uri_file_name('file:///a%20b', _)).
case(uri_is_global('a/b')).
case(page(p([class([a, b]), title="<\"&"], ['x<y', 1, &(amp), '~w!'-[a], \['<raw>']]), _)).
case(page([h1(a), ul([\item(b), \item(c)]), hr([]), pre(code(d))], _)).
case(page(table(tr([th(a), td([b, br([]), img(src(c))])])), _)).
case(page([a(href(to+[x=1, y(' b')]), x), input([checked]), script('a<b')], _)).
