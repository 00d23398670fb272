"""Kernels that run on symbolic words: the same source, with each test named as in the profile.

An inline kernel is run through. A call of any other is written into the region, and so is an inline kernel
whose loop depends on what is not known.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from functools import cache, partial
from inspect import isfunction, ismodule
from types import FunctionType, ModuleType
from typing import Any

from fcp_orpar.machine import kernel as K
from fcp_orpar.machine.instructions.control import is_out_of_fuel
from fcp_orpar.machine.instructions.definition import trail
from fcp_orpar.machine.primitives.attributes import is_any_woken
from fcp_orpar.machine.primitives.variables import b_setval, get_flag, getval, nb_getval
from fcp_orpar.native.ir import BOOL, FLOAT, VOID
from fcp_orpar.native.regions.words import Real, Run, Test, Undecided, float_text, unwrap
from fcp_orpar.native.signatures import Kernel, Signature, signature_of
from fcp_orpar.native.sources import definition_of, parse_definition, site_of

_HINTS = {"likely", "unlikely", "rarely"}

# The kernels of these modules change no choice point, environment or continuation.
_KEEPERS = """
heap.copying heap.unification instructions.parts instructions.tests numbers. primitives.inspection
primitives.sorting state store.links store.tables store.updates
"""
_KEEP_FRAMES = tuple(f"fcp_orpar.machine.{name}" for name in _KEEPERS.split())
_ALSO_KEEP_FRAMES = {is_any_woken, b_setval, getval, nb_getval, get_flag}


def keeps_frames(function: Kernel) -> bool:
    return function.__module__.startswith(_KEEP_FRAMES) or function in _ALSO_KEEP_FRAMES


def moves_cursor(function: Kernel) -> bool:
    """It keeps the frames but for the words of `cursor.MOVING`."""
    return str(function.__module__).endswith(("store.tables", "store.updates"))


class _Tests(ast.NodeTransformer):
    """Finds the same tests as `lowering` does."""

    def __init__(self, function: Kernel) -> None:
        self._function = function

    def _test(self, node: ast.expr, is_rare: bool = False) -> ast.expr:
        match node:
            case ast.BoolOp():
                node.values = [self._test(each, is_rare) for each in node.values]
                return node
            case ast.UnaryOp(ast.Not(), operand):
                node.operand = self._test(operand, is_rare)
                return node
            case ast.Call(ast.Name(hint), [argument]) if hint in _HINTS:
                return self._test(argument, hint == "rarely")
        site = site_of(self._function, node)
        added: list[ast.expr] = [ast.Name("_decide", ast.Load()), ast.Constant(site), ast.Constant(is_rare)]
        call = ast.Call(added[0], [self.visit(node), *added[1:]], [])
        for each in (call, *added):
            ast.copy_location(each, node)
        return call

    def visit(self, node: ast.AST) -> Any:
        if isinstance(node, ast.BoolOp):
            return self._test(node)
        if not isinstance(node, ast.If | ast.While | ast.IfExp):
            return self.generic_visit(node)
        test, node.test = node.test, ast.Constant(True)
        self.generic_visit(node)
        node.test = self._test(test)
        return node


def _decide(test: Any, site: str, is_rare: bool) -> bool:
    return test.run.decide(test, site, is_rare) if type(test) is Test else bool(test)


class _Module:
    def __init__(self, module: ModuleType) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Any:
        value = _stand_in(getattr(self._module, name))
        setattr(self, name, value)
        return value


class _Names(dict[str, Any]):
    """A kernel's globals. Each stand-in is made when a path first reaches it."""

    def __init__(self, originals: dict[str, Any]) -> None:
        super().__init__(_BUILT_IN)
        self._originals = originals

    def __missing__(self, name: str) -> Any:
        self[name] = _stand_in(self._originals[name])
        return self[name]


@cache
def runnable(function: Kernel) -> Callable[..., Any]:
    definition = _Tests(function).visit(parse_definition(function))
    definition.decorator_list = []
    module = compile(ast.Module([definition], []), function.__code__.co_filename, "exec")
    code = next(each for each in module.co_consts if isinstance(each, type(module)))
    return FunctionType(code, _Names(function.__globals__))


def _run_of(arguments: tuple[Any, ...]) -> Any:
    return next((each.run for each in arguments if not isinstance(each, int | float)), None)


def _write_call(run: Run, function: Kernel, arguments: tuple[Any, ...], is_pure: bool = False) -> Any:
    signature, listed = signature_of(function), []
    for kind, argument in zip(signature.parameters.values(), arguments, strict=True):
        if kind == "r":
            raise Undecided
        if kind in (BOOL, FLOAT):
            listed.append(f"{kind} {str(bool(argument)).lower() if kind == BOOL else float_text(argument)}")
        else:
            listed.append(Signature.STATE.get(kind) or f"i64 {run.operand(unwrap(argument))}")
    run.function.called.add(function)
    if signature.result == VOID:
        run.emit(signature.call(listed))
        return None
    name = (run.pure if is_pure else run.compute)(signature.call(listed))
    if signature.result == FLOAT:
        return Real(run, name)
    return run.test(name) if signature.result == BOOL else run.wrap((name, 0))


def _call(function: Kernel, *arguments: Any) -> Any:
    run = _run_of(arguments)
    if "m" not in signature_of(function).parameters:
        return _write_call(run, function, arguments, is_pure=True) if run else function(*arguments)
    if function not in K.ONLY_READS:
        run.before_kernel(keeps_frames(function))
        if moves_cursor(function):
            run.forget_cursor()
    elif run.bindings() or any(run.is_new(unwrap(each)) for each in arguments[1:]):
        run.commit()
    return _write_call(run, function, arguments)


def _loop(function: Kernel, *arguments: Any) -> Any:
    run, through = _run_of(arguments), runnable(function)
    if run is None or run.is_foregone(partial(through, *arguments)):
        return through(*arguments)
    return _call(function, *arguments)


def _bind(m: Any, *arguments: Any) -> None:
    m.run.is_binding = True
    runnable(trail)(m, *arguments)
    m.run.is_binding = False


def _owe_fuel(r: Any) -> bool:
    """The fuel is looked at once for many calls, before anything that they did is stored."""
    r.run.state.owes_fuel = True
    return False


def _apply(table: Any, index: Any, m: Any, *arguments: Any) -> Any:
    function = table[index]
    return _stand_in(function)(m, *arguments[: function.__code__.co_argcount - 1])


def _extreme(which: Callable[[int, int], int], a: Any, b: Any) -> Any:
    run = _run_of((a, b))
    return run.wrap(run.extreme(which.__name__, unwrap(a), unwrap(b))) if run else which(a, b)


def _float(word: Any) -> Any:
    if isinstance(word, int):
        return float(word)
    return Real(word.run, word.run.pure(f"sitofp i64 {word.run.operand(word.value)} to double"))


def _range(first: Any, end: Any, step: int) -> list[Any]:
    return [first + distance for distance in range(0, end - first, step)]


_BUILT_IN: dict[str, Any] = {
    "_decide": _decide,
    "min": partial(_extreme, min),
    "max": partial(_extreme, max),
    "float": _float,
}
_BUILT_IN |= {"range": _range}
_SPECIAL: dict[Any, Any] = {trail: _bind, is_out_of_fuel: _owe_fuel, K.apply: _apply}


def _stand_in(original: Any) -> Any:
    if ismodule(original):
        return _Module(original)
    return _stand_in_for_function(original) if isfunction(original) else original


@cache
def _stand_in_for_function(function: Kernel) -> Any:
    if function in _SPECIAL:
        return _SPECIAL[function]
    if K.LINKAGE[function] is not K.Linkage.INLINE:
        return partial(_call, function)
    has_loop = any(isinstance(node, ast.While | ast.For) for node in ast.walk(definition_of(function)))
    return partial(_loop, function) if has_loop else runnable(function)
