:- include('cases.inc').
:- use_module(library(md5)).
:- use_module(library(sha)).
:- use_module(library(crypto)).
:- use_module(library(base64)).
:- use_module(library(utf8)).

sha(Text, Options, Hex) :- sha_hash(Text, Hash, Options), hash_atom(Hash, Hex).

case(md5_hash(`é`, _, [])).
case(md5_hash(f(x), _, [])).
case(sha(abc, [], _)).
case(sha("é", [algorithm(sha512), encoding(octet)], _)).
case(sha(a, [algorithm(foo)], _)).
case(crypto_data_hash(a, _, [algorithm(_)])).
case(crypto_data_hash(a, _, [algorithm(sha3_256)])).
case(crypto_data_hash(a, _, [algorithm(sha1), hmac(k)])).
case(hex_bytes(_, [1, 255])).
case(hex_bytes("0aFF", _)).
case(hex_bytes(abc, _)).
case(string_bytes(_, [0, 97], utf16be)).
case(string_bytes("€", _, iso_latin_1)).
case(base64(abcd, _)).
case(base64(_, "YQ==")).
case(base64_encoded("é", _, [])).
case(phrase(utf8_codes(`é€`), _)).
case(phrase(utf8_codes(_), [195, 169])).
