"""Halting, alarms, clean-up goals and grammar bodies."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import as_integer, is_compound
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.compiler.dcg import translate_body, translate_rule
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.machine.cells import LEVEL, small
from fcp_orpar.terms import Value, Var


class Halt(SystemExit):
    """The program called halt/1."""


@builtin("$halt", "+", Effect.ORDERED)
def halt(engine: Engine, status: Value) -> Result:
    raise Halt(as_integer(status))


@builtin("$watch", "++", Effect.SETTING)
def watch(engine: Engine, guard: int, cleanup: Value) -> Result:
    engine.query.cleanups.watch(small(guard) - LEVEL, cleanup)
    return True


@builtin("$unwatch", "", Effect.ORDERED)
def unwatch(engine: Engine) -> Result:
    engine.query.cleanups.unwatch()
    return True


@builtin("$set_alarm", "+-", Effect.ORDERED)
def set_alarm(engine: Engine, seconds: float) -> Result:
    return (engine.set_alarm(seconds),)


@builtin("$remove_alarm", "+", Effect.ORDERED)
def remove_alarm(engine: Engine, alarm: int) -> Result:
    engine.alarms.pop(alarm, None)
    return True


@builtin("$enable_coroutining", "", Effect.SETTING)
def enable_coroutining(engine: Engine) -> Result:
    engine.database.enable_coroutining()
    return True


@builtin("$translate_body", "+---")
def grammar_body(context: Context, body: Value) -> Result:
    start, end = Var(), Var()
    return start, end, translate_body(body, start, end)


@builtin("dcg_translate_rule", "+-")
def grammar_rule(context: Context, rule: Value) -> Result:
    return is_compound(rule, "-->", 2) and (translate_rule(rule),)
