"""Fuzz the reader: any bytes give terms that can be written and read back, or clean syntax errors.

pip install atheris
PYTHONPATH=. python tests/parser/fuzz_reader.py -max_total_time=60 -max_len=200 -timeout=5 [CORPUS]
"""

import sys

import atheris

with atheris.instrument_imports(include=["fcp_orpar"]):
    from fcp_orpar.parser import PrologSyntaxError, Reader, decode, parse_number, parse_term, scanner
    from fcp_orpar.terms.clauses import format_clause
    from fcp_orpar.terms.operators import Operators
    from fcp_orpar.terms.writer import format_canonical, format_term, letter_variables

OPERATORS = Operators()
OPERATORS.define(200, "yf", "@")


def check_round_trip(term):
    text = format_term(term, OPERATORS, quoted=True, variable_names=letter_variables(term))
    assert format_canonical(parse_term(text, OPERATORS).term) == format_canonical(term), text
    format_clause(term, OPERATORS)


def read_everything(data):
    try:
        text = decode(data)
    except PrologSyntaxError:
        return
    parse_number(text)
    reader = Reader(text, OPERATORS, {})
    while True:
        before = reader.position
        try:
            read = reader.read()
        except PrologSyntaxError as error:
            assert 1 <= error.line <= text.count("\n") + 1
            assert str(error).endswith("^")
        else:
            if read is None:
                return
            check_round_trip(read.term)
        assert reader.position > before


if __name__ == "__main__":
    scanner.token_pattern()  # built once, outside the time limit of the first input
    atheris.Setup(sys.argv, read_everything)
    atheris.Fuzz()
