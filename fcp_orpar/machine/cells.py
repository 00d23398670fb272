"""Cells: a term in one word, with a tag in the low three bits.

Pointers are byte offsets into the machine's memory. Every variable lives on the heap, and is unbound
while it points to itself. A box is a header followed by raw words.
"""

from __future__ import annotations

from fcp_orpar.machine.kernel import Memory, inline

REF = 0
STRUCT = 1  # points to a functor cell, which the arguments follow
LIST = 2  # points to a head and a tail
INT = 3
ATOM = 4
BOX = 5
HEADER = 6
FUNCTOR = 7

# Kinds of box, numbered after the tags so that one bit set can describe any type test.
FLOAT = 8
BIG = 9  # two's complement, least significant word first, no longer than it must be
STRING = 10  # the length, then two code points a word

SMALL_MAX = (1 << 60) - 1
SMALL_MIN = -(1 << 60)
MAX_TERM_ARITY = (1 << 28) - 2
# The level that a cut goes back to is a choice point plus this: an integer that no program will hold.
LEVEL = 0x3A5C7 << 44 | INT

# Atoms 0 to 255 are those characters, 256 is `[]`, and the names that kernels use come next.
NIL = 256 << 3 | ATOM
KNOWN_NAMES = (
    *("[|]", "true", "//", "mod", "rem", "div", "min", "max", "abs", "<<", ">>", "/\\", "\\/", "xor", "**"),
    *("sqrt", "sin", "cos", "exp", "log", "float", "integer", "truncate", "floor", "ceiling", "sign"),
    *("atom", "atomic", "callable", "compound", "list", "pair", "not_less_than_zero", "variable"),
    *("non_empty_list", "max_arity", "global_variables", "constant_term"),
    *("string", "codes", "chars", "code", "one", "places", "slices", "portray", "$VAR", "{}", "to_lower"),
    *("to_upper", "alpha", "alnum", "digit", "space", "white", "upper", "lower", "punct", "csym", "csymf"),
    *(
        "random",
        "random_float",
        "tan",
        "asin",
        "acos",
        "atan",
        "atan2",
        "sinh",
        "cosh",
        "tanh",
        "log2",
        "log10",
    ),
    *("round", "trunc", "ceil", "succ", "msb", "lsb", "popcount", "gcd", "getbit", "pi", "inf", "infinite"),
    *("epsilon", "max_integer", "min_integer", "max_tagged_integer", "min_tagged_integer"),
    *("float_integer_part", "float_fractional_part"),
    *("error", "evaluation_error", "zero_divisor", "context", "number"),
    *("sup", "att", "clpfd", ":-", "$in", "fail"),
    *(
        "C'dict'",
        "variable_names",
        "quoted",
        "ignore_ops",
        "numbervars",
        "fullstop",
        "nl",
        "false",
        "preserve",
        "null",
        "json",
        "end_of_file",
    ),
    *("answers", "evaluate", "clauses", "feed", "wait", "merge", "refuse"),
    *("instantiation_error", "type_error", "evaluable", "system", "is", "nan", "cputime", "realtime"),
    *("op", "xfx", "xfy", "yfx", "fx", "fy"),
    *("=<", ">=", "=:=", "=\\=", "syntax_error", "illegal_number", "text", "character", "undefined"),
    *("domain_error", "representation_error", "uninstantiation_error", "inferences", "process_cputime"),
    *("powm", "lcm", "copysign", "plus", "eval", "nexttoward", "numerator", "denominator", "lgamma"),
    *("asinh", "acosh", "atanh", "erf", "erfc", "cot", "acot", "acoth"),
    *("ascii", "graph", "print", "cntrl", "end_of_line", "newline", "period", "quote", "xdigit"),
)


def known_atom(name: str) -> int:
    return (ord(name) if len(name) == 1 else 257 + KNOWN_NAMES.index(name)) << 3 | ATOM


@inline
def tag(cell: int) -> int:
    return cell & 7


@inline
def small(value: int) -> int:
    return value << 3 | INT


@inline
def functor(name: int, arity: int) -> int:
    return arity << 35 | name | FUNCTOR


@inline
def functor_name(cell: int) -> int:
    return cell & 0x7FFFFFFF8 | ATOM


@inline
def functor_arity(cell: int) -> int:
    return cell >> 35


@inline
def header(kind: int, words: int) -> int:
    return words << 8 | kind << 3 | HEADER


@inline
def header_kind(cell: int) -> int:
    return cell >> 3 & 31


@inline
def header_bytes(cell: int) -> int:
    """The size of the whole box."""
    return ((cell >> 8) + 1) << 3


@inline
def kind_of(m: Memory, cell: int) -> int:
    return header_kind(m[cell - BOX]) if tag(cell) == BOX else tag(cell)


@inline
def is_compound(cell: int) -> bool:
    return tag(cell) == STRUCT or tag(cell) == LIST


@inline
def is_pointer(cell: int) -> bool:
    return tag(cell) <= LIST or tag(cell) == BOX


TRUE = known_atom("true")
CONS_FUNCTOR = functor(known_atom("[|]"), 2)
FLOAT_HEADER = header(FLOAT, 1)
WIDE_HEADER = header(BIG, 1)
# An attributed variable is three cells: the variable, this mark, and its attributes.
ATTRIBUTE_MARK = functor(NIL, MAX_TERM_ARITY + 1)


@inline
def functor_of(m: Memory, compound: int) -> int:
    return CONS_FUNCTOR if tag(compound) == LIST else m[compound - STRUCT]


@inline
def arguments_of(compound: int) -> int:
    """The address of the first argument."""
    return compound - LIST if tag(compound) == LIST else compound - STRUCT + 8
