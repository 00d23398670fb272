"""Bytes to terms: decoding, the lark grammar, and operator resolution."""

from fcp_orpar.parser.decoding import decode
from fcp_orpar.parser.errors import PrologSyntaxError
from fcp_orpar.parser.limits import MAX_ARITY, MAX_DEPTH, MAX_SOURCE_BYTES
from fcp_orpar.parser.literals import parse_number
from fcp_orpar.parser.reader import Read, Reader, parse_term

__all__ = [
    "MAX_ARITY",
    "MAX_DEPTH",
    "MAX_SOURCE_BYTES",
    "PrologSyntaxError",
    "Read",
    "Reader",
    "decode",
    "parse_number",
    "parse_term",
]
