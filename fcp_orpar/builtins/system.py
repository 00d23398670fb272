"""The clock, statistics, the environment and the random seed."""

from __future__ import annotations

import os
import time

from fcp_orpar.builtins.arguments import any_text, as_atom, is_compound, mismatch
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.engine import Engine
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.terms import Value
from fcp_orpar.terms.errors import PrologError, domain_error

_EPOCH = time.time()

# Keys whose value is [Total, SinceLastAsked]. The clocks belong to the process, and so do the last readings.
_CLOCKS = {
    "runtime": lambda: int(time.process_time() * 1000),
    "system_time": lambda: int(os.times().system * 1000),
    "walltime": lambda: int((time.time() - _EPOCH) * 1000),
    "real_time": lambda: int(time.time()),
}
_last_readings = {"real_time": int(_EPOCH)}


def _seconds(term: Value) -> float:
    if type(term) not in (int, float) or not abs(term) < 1e12:
        raise mismatch("float", term)
    return float(term)


@builtin("get_time", "-", Effect.ORDERED)
def get_time(context: Context) -> Result:
    return (time.time(),)


@builtin("sleep", "+", Effect.ORDERED)
def sleep(engine: Engine, seconds: Value) -> Result:
    engine.streams.flush()
    deadlines = [deadline - time.monotonic() for deadline in engine.alarms.values()]
    time.sleep(max(min(_seconds(seconds), 1e9, engine.deadline[0] - time.monotonic(), *deadlines), 0))
    engine.check_deadline()
    if engine.alarm_is_due():
        raise PrologError("time_limit_exceeded")
    return True


def _measures(context: Context) -> dict[str, Value]:
    usage = context.usage()
    stacks = usage["heap"] + usage["local"] + usage["trail"]
    limit = context.flags["stack_limit"]
    free = max(limit - stacks, 0)
    return {
        **dict.fromkeys(("cputime", "process_cputime"), time.process_time()),
        **dict.fromkeys(("epoch", "process_epoch"), _EPOCH),
        **dict.fromkeys(("global", "globalused"), usage["heap"]),
        **dict.fromkeys(("local", "localused"), usage["local"]),
        **dict.fromkeys(("trail", "trailused"), usage["trail"]),
        **dict.fromkeys(("memory", "core", "program"), (stacks, free)),
        "inferences": usage["inferences"],
        "collections": usage["collections"],
        "threads": 1,
        "stack": stacks,
        "stack_limit": limit,
        "global_stack": (usage["heap"], free),
        "local_stack": (usage["local"], free),
        "garbage_collection": (usage["collections"], 0, 0, free),
    }


@builtin("statistics", "+-", Effect.ORDERED)
def statistic(context: Context, key: Value) -> Result:
    if as_atom(key) in _CLOCKS:
        reading, previous = _CLOCKS[key](), _last_readings.get(key, 0)
        _last_readings[key] = reading
        return ([reading, reading - previous],)
    value = _measures(context).get(key)
    if value is None:
        raise domain_error("statistics_key", key)
    return (list(value) if type(value) is tuple else value,)


@builtin("statistics", "", Effect.ORDERED)
def statistics(context: Context) -> Result:
    usage = context.usage()
    context.streams.output("user_error").write(
        f"% {usage['inferences']:,} inferences in {time.process_time():.3f} seconds of CPU\n"
        f"% {usage['heap']:,} bytes of heap, {usage['local']:,} of stack and {usage['trail']:,} of trail"
        f" in use after {usage['collections']:,} collections\n"
    )
    return True


@builtin("$start_timing", "-", Effect.ORDERED)
def start_timing(context: Context) -> Result:
    return ([context.usage()["inferences"], time.process_time(), time.perf_counter()],)


@builtin("$report_timing", "+", Effect.ORDERED)
def report_timing(context: Context, start: Value) -> Result:
    inferences = context.usage()["inferences"] - start[0]
    cpu, wall = time.process_time() - start[1], max(time.perf_counter() - start[2], 1e-9)
    context.streams.output("user_error").write(
        f"% {inferences:,} inferences, {cpu:.3f} CPU in {wall:.3f} seconds"
        f" ({cpu / wall:.0%} CPU, {inferences / wall:.0f} Lips)\n"
    )
    return True


@builtin("set_random", "+", Effect.ORDERED)
def set_random(context: Context, option: Value) -> Result:
    if not is_compound(option, "seed", 1):
        raise mismatch("random_option", option)
    seed = option.args[0]
    if type(seed) not in (int, float) and seed != "random":
        raise mismatch("seed", seed)
    context.random.seed(None if seed == "random" else seed)
    return True


def _variable_name(term: Value) -> str:
    name = any_text(term)
    if not name or "=" in name or "\0" in name:
        raise domain_error("variable_name", term)
    return name


@builtin("getenv", "+-", Effect.ORDERED)
def getenv(context: Context, name: Value) -> Result:
    value = os.environ.get(any_text(name))
    return value is not None and (value,)


@builtin("setenv", "++", Effect.ORDERED)
def setenv(context: Context, name: Value, value: Value) -> Result:
    os.environ[_variable_name(name)] = any_text(value).partition("\0")[0]
    return True


@builtin("unsetenv", "+", Effect.ORDERED)
def unsetenv(context: Context, name: Value) -> Result:
    os.environ.pop(_variable_name(name), None)
    return True
