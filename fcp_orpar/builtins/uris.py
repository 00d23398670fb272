"""library(uri): escaping, taking apart and resolving. Nothing here reaches the network."""

from __future__ import annotations

import os
import re
from urllib.parse import quote, unquote, unquote_plus, urljoin

from fcp_orpar.builtins.arguments import any_text, as_atom, as_list, mismatch
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.errors import domain_error

_UNESCAPED = {
    "query_value": "!$'()*,/?@",
    "fragment": "!$&'()*+,/:;=?@",
    "path": "!$&'()*+,/;=@",
    "segment": "!$&'()*+,;=@",
}
# For each kind of text, the pattern that takes it apart (RFC 3986, appendix B) and the forms of its parts.
_SYNTAX = {
    "uri_components": (
        r"(?:([^:/?#]+):)?(?://([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?",
        ("{}:", "//{}", "{}", "?{}", "#{}"),
    ),
    "uri_authority": (r"(?:([^:@]*)(?::([^@]*))?@)?(.*?)(?::(\d+))?", ("{}", ":{}", "{}", ":{}")),
}


def _parts(kind: str, text: Value) -> list[Value]:
    found = re.fullmatch(_SYNTAX[kind][0], any_text(text), re.DOTALL)
    return [Var() if part is None else part for part in (found.groups() if found else ())]


def _pieces(kind: str, parts: Value) -> list[str]:
    forms = _SYNTAX[kind][1]
    if type(parts) is not Term or (parts.name, len(parts.args)) != (kind, len(forms)):
        raise mismatch(kind, parts)
    pairs = zip(forms, parts.args, strict=True)
    return ["" if type(part) is Var else form.format(any_text(part)) for form, part in pairs]


@builtin("uri_encoded", "+??")
def uri_encoded(context: Context, component: Value, plain: Value, encoded: Value) -> Result:
    if as_atom(component) not in _UNESCAPED:
        raise domain_error("uri_component", component)
    if type(plain) is not Var:
        return plain, quote(any_text(plain), _UNESCAPED[component])
    return (unquote_plus if component == "query_value" else unquote)(any_text(encoded)), encoded


@builtin("uri_components", "??")
def uri_components(context: Context, uri: Value, parts: Value) -> Result:
    if type(uri) is Var:
        return "".join(_pieces("uri_components", parts)), parts
    return uri, Term("uri_components", *_parts("uri_components", uri))


@builtin("uri_authority_components", "??")
def uri_authority_components(context: Context, authority: Value, parts: Value) -> Result:
    if type(authority) is Var:
        user, password, host, port = _pieces("uri_authority", parts)
        return f"{user}{password}{'@' * bool(user)}{host}{port}", parts
    *front, port = _parts("uri_authority", authority)
    return authority, Term("uri_authority", *front, port if type(port) is Var else int(port))


def _parameter(pair: Value) -> str:
    if type(pair) is not Term or len(pair.args) != (2 if pair.name in ("=", "-") else 1):
        raise mismatch("name_value", pair)
    sides = pair.args if len(pair.args) == 2 else (pair.name, *pair.args)
    return "=".join(quote(any_text(side), _UNESCAPED["query_value"]) for side in sides)


@builtin("uri_query_components", "??")
def uri_query_components(context: Context, query: Value, pairs: Value) -> Result:
    if type(query) is Var:
        return "&".join(map(_parameter, as_list(pairs))), pairs
    found = [each.split("=", 1) for each in re.split("[&;]", any_text(query)) if each]
    if any(len(sides) != 2 for sides in found):
        raise domain_error("uri_query", query)
    return query, [Term("=", *map(unquote_plus, sides)) for sides in found]


@builtin("uri_resolve", "++-")
def uri_resolve(context: Context, uri: Value, base: Value) -> Result:
    return (urljoin(any_text(base), any_text(uri)),)


@builtin("uri_is_global", "+")
def uri_is_global(context: Context, uri: Value) -> Result:
    return re.match(r"[A-Za-z][A-Za-z0-9+.-]+:", any_text(uri)) is not None


@builtin("uri_file_name", "??", Effect.ORDERED)
def uri_file_name(context: Context, uri: Value, file: Value) -> Result:
    if type(uri) is Var:
        return "file://" + quote(os.path.abspath(any_text(file)), _UNESCAPED["path"]), file
    scheme, host, path, *_ = _parts("uri_components", uri)
    return scheme == "file" and (type(host) is Var or host in ("", "localhost")) and (uri, unquote(path))
