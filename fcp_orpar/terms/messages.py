"""Uncaught exceptions in English."""

from __future__ import annotations

from fcp_orpar.terms import Term, Value, Var
from fcp_orpar.terms.frames import frame_lines, frames_in
from fcp_orpar.terms.operator_table import OperatorTable
from fcp_orpar.terms.writer import format_term

_MAX_DEPTH = 12
_MAX_LENGTH = 300

# `{w0}` is the first argument as words, `{t0}` as one line of text, and `{q0}` as a quoted term.
_FORMS = {
    ("instantiation_error", 0): "an argument is unbound where a value is needed",
    ("uninstantiation_error", 1): "expected an unbound variable, found {q0}",
    ("type_error", 2): "type error: expected {w0}, found {q1}",
    ("domain_error", 2): "domain error: expected {w0}, found {q1}",
    ("existence_error", 2): "{w0} {q1} does not exist",
    ("existence_error", 3): "{w0} {q1} does not exist in {q2}",
    ("permission_error", 3): "no permission to {w0} {w1} {q2}",
    ("representation_error", 1): "cannot represent the result: it is past the limit {q0}",
    ("evaluation_error", 1): "arithmetic error: {w0}",
    ("resource_error", 1): "not enough resources: {w0}",
    ("syntax_error", 1): "syntax error: {w0}",
    ("system_error", 0): "system error",
    ("system_error", 1): "system error: {w0}",
    ("io_error", 2): "cannot {w0} {q1}",
    ("format", 1): "format error: {w0}",
    ("format_argument_type", 2): "format error: ~{w0} cannot print {q1}",
    ("python_error", 2): "Python raised {t0}: {t1}",
    ("assertion_failed", 1): "assertion failed: {q0}",
}

# Better words for a formal term with a particular first argument.
_SPECIAL_FORMS = {
    ("existence_error", 2, "procedure"): "unknown procedure {q1}",
    ("existence_error", 2, "source_sink"): "cannot open {q1}",
    ("existence_error", 2, "variable"): "global variable {q1} has no value",
    ("existence_error", 2, "format_character"): "format error: unknown directive ~{w1}",
    ("existence_error", 2, "matching_rule"): "no rule matches {q1}",
    ("type_error", 2, "evaluable"): "arithmetic error: {q1} is not a function",
    ("domain_error", 2, "flag_value"): "unsupported flag value {q1}",
    ("evaluation_error", 1, "zero_divisor"): "arithmetic error: division by zero",
    ("evaluation_error", 1, "undefined"): "arithmetic error: the result is undefined",
}


def describe(ball: Value, operators: OperatorTable) -> str:
    """One line that says what went wrong, and then the backtrace if the ball has one."""
    if type(ball) is Term and ball.name == "error" and len(ball.args) == 2:
        problem = _formal(ball.args[0], operators)
        if problem is not None:
            return _in_context(problem, ball.args[0], ball.args[1], operators)
    return f"unhandled exception: {quoted(ball, operators)}"


def quoted(term: Value, operators: OperatorTable) -> str:
    text = format_term(term, operators, quoted=True, numbervars=True, max_depth=_MAX_DEPTH)
    return text if len(text) <= _MAX_LENGTH else text[:_MAX_LENGTH] + "..."


def _words(term: Value, operators: OperatorTable) -> str:
    return " ".join(term.replace("_", " ").split()) if isinstance(term, str) else quoted(term, operators)


def _formal(formal: Value, operators: OperatorTable) -> str | None:
    if type(formal) not in (str, Term):
        return None
    name, args = (formal.name, formal.args) if type(formal) is Term else (formal, ())
    first = args[0] if args and type(args[0]) is str else ""
    form = _SPECIAL_FORMS.get((name, len(args), first)) or _FORMS.get((name, len(args)))
    if form is None:
        return None
    fields = {f"w{index}": _words(arg, operators) for index, arg in enumerate(args)}
    fields |= {f"q{index}": quoted(arg, operators) for index, arg in enumerate(args)}
    fields |= {
        f"t{index}": " ".join(arg.split()) if isinstance(arg, str) else fields[f"q{index}"]
        for index, arg in enumerate(args)
    }
    return form.format_map(fields)


def _with_stack(problem: str, stack: Value, operators: OperatorTable) -> str:
    match stack:
        case [Term("raised_by", (caller,)), *_]:
            problem = _in_context(problem, None, Term("context", caller, Var()), operators)
    return problem + frame_lines(frames_in(stack))


def _in_context(problem: str, formal: Value, context: Value, operators: OperatorTable) -> str:
    if type(context) is not Term:
        return problem
    match context.name, context.args:
        case "context", (caller, message):
            if type(message) is not Var:
                said = " ".join(message.split()) if isinstance(message, str) else quoted(message, operators)
                problem = f"{problem} ({said})"
            if type(caller) is Term and caller.name == "prolog_stack" and len(caller.args) == 1:
                return _with_stack(problem, caller.args[0], operators)
            if type(caller) is Term and caller.name == ":" and len(caller.args) == 2:
                caller = caller.args[1]
            # The caller of an unknown procedure is often given as that procedure itself.
            if type(caller) is not Var and not (type(formal) is Term and caller in formal.args):
                return f"{quoted(caller, operators)}: {problem}"
        case "stream", (_, int(line), _, _):
            return f"{problem}, in the clause that ends on line {line}"
        case "file", (str(file), int(line), _, _):
            return f"{file}:{line}: {problem}"
        case "string", (text, _):
            return f"{problem}, in {quoted(text, operators)}"
    return problem
