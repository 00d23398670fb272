"""Grammar rules to clauses.

The translation is steadfast: the list that remains is unified only after any cut or `{}` goal, so a
nonterminal behaves the same whether or not its caller has bound that list.
"""

from __future__ import annotations

from fcp_orpar.terms.errors import instantiation_error, permission_error, type_error
from fcp_orpar.terms.term import CONS, String, Term, Value, Var, make_list, split_list
from fcp_orpar.terms.walk import Steps, run_steps

_SEQUENCES = (",", "->", "*->")
_CHOICES = (";", "|")
_RESERVED = {(name, 2) for name in (*_SEQUENCES, *_CHOICES, CONS, "-->")} | {("\\+", 1), ("{}", 1), ("!", 0)}


def translate_rule(rule: Term) -> Term:
    """The clause for `Head --> Body` or `Head, Pushback --> Body`."""
    head, body = rule.args
    start, end = Var(), Var()
    if not _is_binary(head, ","):
        return Term(":-", _translate_head(head, start, end), translate_body(body, start, end))
    head, pushback = head.args
    middle = Var()
    head = _translate_head(head, start, end)
    goals = Term(",", translate_body(body, start, middle), translate_body(pushback, end, middle))
    return Term(":-", head, goals)


def translate_body(body: Value, s0: Value, s: Value) -> Value:
    """The goal that holds when `body` describes the list `s0` up to its remainder `s`."""
    goals: list[Value] = []
    run_steps(_translate(body, None, s0, s, goals))
    return goals[0]


def _translate_head(head: Value, start: Var, end: Var) -> Value:
    module = None
    while _is_binary(head, ":"):
        module, head = head.args
    if type(head) is Var:
        raise instantiation_error()
    return _qualify(module, _nonterminal(head, start, end))


def _translate(body: Value, module: Value | None, start: Value, end: Value, goals: list[Value]) -> Steps:
    """Push the translation of `body` on `goals`."""
    while _is_binary(body, ":"):
        module, body = body.args
    name, args = (body.name, body.args) if type(body) is Term else (None, ())
    if len(args) == 2 and name in _SEQUENCES:
        middle = Var()
        yield _translate(args[0], module, start, middle, goals)
        yield _translate(args[1], module, middle, end, goals)
        goals[-2:] = [Term(body.name, *goals[-2:])]
    elif len(args) == 2 and name in _CHOICES:
        yield _translate(args[0], module, start, end, goals)
        yield _translate(args[1], module, start, end, goals)
        goals[-2:] = [Term(";", *goals[-2:])]
    elif len(args) == 1 and name == "\\+":
        yield _translate(args[0], module, start, Var(), goals)
        goals[-1] = Term(",", Term("\\+", goals[-1]), Term("=", end, start))
    else:
        goals.append(_translate_simple(body, module, start, end))


def _translate_simple(body: Value, module: Value | None, start: Value, end: Value) -> Value:
    if type(body) is Var:
        return Term("phrase", _qualify(module, body), start, end)
    if type(body) is String:
        return _terminals([ord(char) for char in body], start, end)
    if type(body) is list or _is_binary(body, CONS):
        return _terminals(body, start, end)
    if body == "{}":
        return Term("=", end, start)
    if body == "!":
        return Term(",", "!", Term("=", end, start))
    if type(body) is Term and body.name == "{}" and len(body.args) == 1:
        return Term(",", _qualify(module, body.args[0]), Term("=", end, start))
    return _qualify(module, _nonterminal(body, start, end))


def _terminals(terminals: Value, start: Value, end: Value) -> Term:
    items, tail = split_list(terminals)
    if type(tail) is Var:
        return Term("append", terminals, end, start)
    if type(tail) is not list:
        raise type_error("list_or_partial_list", terminals)
    return Term("=", start, make_list(items, end))


def _nonterminal(term: Value, start: Value, end: Value) -> Term:
    if type(term) is list and term:
        raise permission_error("define", "dcg_nonterminal", term)
    if type(term) not in (str, Term):
        raise type_error("callable", term)
    name, args = (term.name, term.args) if type(term) is Term else (term, ())
    if (name, len(args)) in _RESERVED:
        raise permission_error("define", "dcg_nonterminal", term)
    return Term(name, *args, start, end)


def _qualify(module: Value | None, goal: Value) -> Value:
    return goal if module is None else Term(":", module, goal)


def _is_binary(term: Value, name: str) -> bool:
    return type(term) is Term and term.name == name and len(term.args) == 2
