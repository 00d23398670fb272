"""Sending the user's Python functions to nodes that may not have the user's modules."""

from __future__ import annotations

import pickle
import sys
import sysconfig
from collections.abc import Callable
from functools import partial
from typing import Any

from ray import cloudpickle

_pickler: Any = cloudpickle


def _load(content: bytes) -> object:
    """None if this node lacks something that the function needs. The driver then makes those calls."""
    try:
        return pickle.loads(content)
    except Exception:
        return None


class Shipped:
    """Unpickles as `value`. The module of `function` goes by value, unless it is an installed one."""

    def __init__(self, value: object, function: Callable[..., Any]) -> None:
        self._value = value
        self._function = function.func if isinstance(function, partial) else function

    def __reduce__(self) -> tuple[Any, ...]:
        module = sys.modules.get(getattr(self._function, "__module__", ""))
        installed = tuple(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib"))
        file = getattr(module, "__file__", None)
        if module is None or file is None or file.startswith(installed):
            return _load, (_pickler.dumps(self._value),)
        registered = module.__name__ in _pickler.list_registry_pickle_by_value()
        _pickler.register_pickle_by_value(module)
        try:
            return _load, (_pickler.dumps(self._value),)
        finally:
            if not registered:
                _pickler.unregister_pickle_by_value(module)
