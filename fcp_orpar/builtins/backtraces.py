"""The built-ins of `library/prolog_stack.pl`."""

from __future__ import annotations

from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.calls import calls_at_throw, running_calls
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.frames import frame_lines, frames_in


@builtin("$thrown_frames", "++-", Effect.ORDERED)
def thrown_frames(engine: Engine, ball: Value, raiser: Value) -> Result:
    frames = engine.backtrace(calls_at_throw(engine.memory, engine.thrower, ball, engine.query.base))
    first = [] if type(raiser) is Var else [Term("raised_by", raiser)]
    return (first + [frame.as_term() for frame in frames],)


@builtin("$running_frames", "+-", Effect.ORDERED)
def running_frames(engine: Engine, most: int) -> Result:
    calls = running_calls(engine.memory, engine.heap, engine.query.base)
    return ([frame.as_term() for frame in engine.backtrace(calls)[:most]],)


@builtin("$frames_text", "+-")
def frames_text(context: Context, frames: Value) -> Result:
    return (String(frame_lines(frames_in(frames)).lstrip("\n")),)
