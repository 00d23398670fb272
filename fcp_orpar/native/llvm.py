"""The calls into LLVM: optimising, emitting objects and loading them."""

from __future__ import annotations

import ctypes
from collections.abc import Collection
from functools import cache
from typing import Any

import llvmlite
from llvmlite import binding

_PASSES = "always_inliner global_dead_code_eliminate sroa aggressive_dce"


@cache
def target() -> str:
    """All that machine code depends on besides its source."""
    return " ".join([llvmlite.__version__, binding.get_process_triple(), *_processor()])


def _processor() -> tuple[str, str]:
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list them on every system, and then goes by the processor's name
        features = ""
    return binding.get_host_cpu_name(), features


def _target_machine(level: int = 2) -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    cpu, features = _processor()
    return binding.Target.from_triple(binding.get_process_triple()).create_target_machine(
        cpu=cpu, features=features, opt=level, reloc="pic", codemodel="small", jit=True
    )


_emitter = cache(_target_machine)


def set_options(options: Collection[str]) -> None:
    for option in options:
        binding.set_option("", option)


def _parse(text: str, context: Any) -> Any:
    module = binding.parse_assembly(text, context)
    module.triple = binding.get_process_triple()
    module.data_layout = str(_emitter().target_data)
    return module


def _optimise(module: Any) -> None:
    options = binding.create_pipeline_tuning_options(speed_level=2)
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False
    builder = binding.create_pass_builder(_emitter(), options)
    builder.getModulePassManager().run(module, builder)


def _simplify(module: Any) -> None:
    """For code that is specialised already, a few passes do as well as all, and far sooner."""
    builder = binding.create_pass_builder(_emitter(), binding.create_pipeline_tuning_options(speed_level=0))
    passes = binding.create_new_module_pass_manager()
    for name in _PASSES.split():
        getattr(passes, f"add_{name}_pass")()
    passes.run(module, builder)


def _hide(module: Any, keep: set[str]) -> None:
    for function in module.functions:
        if not function.is_declaration and function.name not in keep:
            function.linkage = "internal"


def machine_code(text: str, keep: set[str], specialised: bool = False) -> bytes:
    with _parse(text, binding.create_context()) as module:
        _hide(module, keep)
        (_simplify if specialised else _optimise)(module)
        return bytes((_emitter(1) if specialised else _emitter()).emit_object(module))


class Loader:
    """Objects in this process. Later ones may call the first one's functions; none is ever unloaded."""

    def __init__(self) -> None:
        self._jit = binding.create_lljit_compiler(_target_machine(), use_jit_link=True)
        self._first: str | None = None
        self._libraries: list[Any] = []
        # Other threads may still be running this code while Python shuts down.
        ctypes.pythonapi.Py_IncRef(ctypes.py_object(self))

    def load(self, name: str, code: bytes, symbols: Collection[str]) -> dict[str, int]:
        builder = binding.JITLibraryBuilder().add_object_img(code).add_current_process()
        if self._first is not None:
            builder.add_jit_library(self._first)
        for symbol in symbols:
            builder.export_symbol(symbol)
        library = builder.link(self._jit, name)
        self._libraries.append(library)
        self._first = self._first or name
        return {symbol: library[symbol] for symbol in symbols}
