"""What machine code assumes of the kernels that it calls, checked against their source."""

import ast
from inspect import isfunction, ismodule

import pytest

from fcp_orpar.machine import kernel as K
from fcp_orpar.machine.primitives.variables import nb_setval
from fcp_orpar.native.regions.kernels import keeps_frames, moves_cursor
from fcp_orpar.native.sources import definition_of

FRAME_REGISTERS = {"B", "E", "CP", "PT"}


def reachable(function):
    found, pending = {function}, [function]
    while pending:
        caller = pending.pop()
        for node in ast.walk(definition_of(caller)):
            match node:
                case ast.Call(ast.Name(name)):
                    callee = caller.__globals__.get(name)
                case ast.Call(ast.Attribute(ast.Name(module), name)) if ismodule(
                    caller.__globals__.get(module)
                ):
                    callee = getattr(caller.__globals__[module], name)
                case _:
                    continue
            if isfunction(callee) and callee in K.LINKAGE and callee not in found:
                found.add(callee)
                pending.append(callee)
    return found


def stored_names(function):
    """The names in the addresses that it stores to."""
    return {
        part.attr if isinstance(part, ast.Attribute) else part.id
        for node in ast.walk(definition_of(function))
        if isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store)
        for part in ast.walk(node.slice)
        if isinstance(part, ast.Attribute | ast.Name)
    }


def frame_changers(function):
    allowed = {"CHOICE_NEXT"} if moves_cursor(function) else set()
    return {
        each.__name__
        for each in reachable(function)
        if each is K.apply
        or any(
            name in FRAME_REGISTERS or name.startswith(("CHOICE_", "ENVIRONMENT_"))
            for name in stored_names(each) - allowed
        )
    }


@pytest.mark.slow
def test_the_kernels_that_are_said_to_keep_the_frames_store_to_none():
    assert "keep_heap" in frame_changers(nb_setval)
    called = [each for each, linkage in K.LINKAGE.items() if linkage is not K.Linkage.INLINE]
    offenders = {each.__name__: frame_changers(each) for each in called if keeps_frames(each)}
    assert {name: found for name, found in offenders.items() if found} == {}
