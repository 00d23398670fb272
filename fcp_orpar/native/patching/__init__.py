"""Patched code: machine code for a whole predicate in about a millisecond, without running LLVM.

LLVM compiles each instruction once, with the runtime, into a *template* that has holes for its operands and
for the places that it goes to. A predicate's code is copies of the templates with the holes filled in. This
is the copy-and-patch compilation of Xu and Kjolstad (2021). It needs x86-64 and ELF; elsewhere the
interpreter runs until there are regions.

| Module | Its job |
|---|---|
| `forms` | Which templates there are, and what a hole is |
| `templates` | Their LLVM IR, from the instructions' definitions |
| `objects` | Taking them out of the object file |
| `patcher` | Laying copies out in executable memory |
"""
