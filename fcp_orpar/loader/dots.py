"""Functional notation on dicts: each `Dict.Key` becomes a variable, and a call of `./3` before its goal."""

from __future__ import annotations

from functools import reduce

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.compiler.dcg import translate_rule
from fcp_orpar.engine.database.meta import TRANSPARENT, WITH_CONTEXT
from fcp_orpar.engine.database.modules import Module, Modules
from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.dicts import DOT
from fcp_orpar.terms.keys import key_of
from fcp_orpar.terms.walk import Steps, count_variables, run_steps


def _after(calls: list[Value], goal: Value) -> Value:
    return reduce(lambda rest, call: Term(",", call, rest), reversed(calls), goal)


class DotExpander:
    def __init__(self, modules: Modules, module: Module) -> None:
        self._modules, self._module = modules, module

    def _spec(self, goal: Term) -> str:
        """Which arguments are goals, as in `engine.database.meta`."""
        key = key_of(goal)
        spec = (
            "?0" if key == (":", 2) else self._modules.spec(self._modules.visible(self._module, key) or key)
        )
        return (
            spec if spec and len(spec) == key[1] and spec not in (TRANSPARENT, WITH_CONTEXT) else "?" * key[1]
        )

    def clause(self, term: Value) -> Value:
        if is_compound(term, "-->", 2):
            term = translate_rule(term)
        if is_compound(term, ":-", 1) or is_compound(term, "?-", 1):
            return Term(term.name, self.goal(term.args[0]))
        is_rule = is_compound(term, ":-", 2) or is_compound(term, "=>", 2)
        neck, head, body = (term.name, *term.args) if is_rule else (":-", term, "true")
        calls: list[Value] = []
        if is_compound(head, ":=", 2) and is_compound(head.args[0], DOT, 2):
            (owner, function), result = head.args[0].args, self._lifted(head.args[1], calls)
            if type(function) is Term:
                head = Term(function.name, *function.args, owner, result)
                return Term(neck, head, self.goal(body) if not calls else self._then(body, calls))
        if neck == "=>" and is_compound(head, ",", 2):
            head = Term(",", head.args[0], self.goal(head.args[1]))
        else:
            head = self._lifted(head, calls)
        return Term(neck, head, _after(calls, self.goal(body)))

    def _then(self, body: Value, calls: list[Value]) -> Value:
        return Term(",", self.goal(body), _after(calls[:-1], calls[-1]))

    def goal(self, goal: Value) -> Value:
        result: list[Value] = []
        run_steps(self._goal(goal, result))
        return result[0]

    def _lifted(self, term: Value, calls: list[Value]) -> Value:
        result: list[Value] = []
        run_steps(self._data(term, calls, result))
        return result[0]

    def _goal(self, goal: Value, into: list[Value]) -> Steps:
        calls: list[Value] = []
        parts: list[Value] = []
        if type(goal) is not Term or is_compound(goal, DOT, 2):
            yield self._data(goal, calls, parts)
            into.append(_after(calls, parts[0]))
            return
        for kind, argument in zip(self._spec(goal), goal.args, strict=True):
            yield self._goal(argument, parts) if kind in "0^" else self._data(argument, calls, parts)
            if kind == "^":  # the values are no free variables of bagof/3
                own = count_variables(argument)
                if fresh := [variable for variable in count_variables(parts[-1]) if variable not in own]:
                    parts[-1] = Term("^", fresh, parts[-1])
        into.append(_after(calls, Term(goal.name, *parts)))

    def _data(self, term: Value, calls: list[Value], into: list[Value]) -> Steps:
        parts: list[Value] = []
        if is_compound(term, ">>", 2) and type(term.args[0]) is list:
            yield self._goal(term.args[1], parts)
            term = Term(">>", term.args[0], parts[0])
        elif type(term) is list:
            for part in term:
                yield self._data(part, calls, parts)
            term = parts
        elif type(term) is Term:
            for part in term.args:
                yield self._data(part, calls, parts)
            term = Term(term.name, *parts)
            if is_compound(term, DOT, 2):
                calls.append(Term(DOT, *parts, term := Var()))
        into.append(term)
