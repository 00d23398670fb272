"""The libraries that are built in, and the features that are refused by name."""

from __future__ import annotations

from fcp_orpar.builtins.arguments import is_compound
from fcp_orpar.loader.errors import LoadError, Place, refusal
from fcp_orpar.terms import Term, Value
from fcp_orpar.terms.errors import indicator
from fcp_orpar.terms.keys import Key, key_of

_LIBRARIES = """
    aggregate ansi_term apply apply_macros arithmetic assoc backcomp charsio codesio ctypes date
    dcg/basics dcg/high_order debug dialect dif edinburgh error filesex format gensym heaps listing lists main
    nb_set occurs operators option ordsets pairs pio pprint prolog_code prolog_stack pure_input quintus random
    rbtrees readutil solution_sequences sort statistics strings system terms thread time ugraphs varnumbers
    plunit record
    when writef yall clpfd clp/clpfd
    base64 crypto csv dicts hashtable http/json json lazy_lists md5 pcre portray_text process readln sha utf8
    tabling wfs
    broadcast intercept settings uri http/html_write tty make pldoc predicate_options
"""
LIBRARIES = frozenset(_LIBRARIES.split())

_LIBRARY_FEATURES = {
    "constraints but those of library(clpfd)": """
        clpb clpr clpq clp/clpb clp/clpr clp/clpq clp/bounds bounds simplex""",
    "constraint handling rules": "chr",
    "access to the insides of tables": "tables",
    "threads": "thread_pool threadutil rwlocks",
}
_PREDICATE_FEATURES = {
    "residual programs": "call_residual_program/2 delays_residual_program/2",
    "constraints but those of library(clpfd)": "fd_domain/3 fd_labeling/1 fd_labeling/2 fd_all_different/1",
    "threads": """
        thread_create/2 thread_create/3 thread_join/1 thread_join/2 thread_send_message/2 thread_get_message/1
        thread_get_message/2 thread_get_message/3 thread_peek_message/1 thread_peek_message/2 thread_signal/2
        thread_exit/1 thread_detach/1 message_queue_create/1 message_queue_create/2
        thread_initialization/1 thread_send_message/3 thread_create_in_pool/4 thread_pool_create/3
        thread_wait/2 thread_update/2 message_queue_destroy/1 message_queue_property/2 thread_at_exit/1
        call_in_thread/2 join_threads/0""",
    "constraint handling rules": """
        chr_constraint/1 chr_option/2 chr_type/1 find_chr_constraint/1 current_chr_constraint/1
        chr_show_store/1 chr_trace/0 chr_notrace/0 chr_leash/1""",
    "constraints over booleans, rationals or reals": """
        sat/1 taut/2 labeling/1 sat_count/2 weighted_maximum/3 random_labeling/2 {}/1 entailed/1 maximize/1
        minimize/1 bb_inf/3 bb_inf/4 bb_inf/5 gen_state/1 transportation/4""",
    "engines": """
        engine_create/3 engine_create/4 engine_next/2 engine_next_reified/2 engine_post/2 engine_post/3
        engine_yield/1 engine_fetch/1 engine_destroy/1 engine_self/1 current_engine/1""",
    "delimited continuations": "reset/3 shift/1 shift_for_copy/1 call_continuation/1",
    "transactions": "snapshot/1 transaction/1 transaction/2 transaction/3 undo/1",
    "alarms or signal handlers": "alarm/3 alarm/4 alarm_at/3 alarm_at/4 on_signal/3",
    "library(nb_rbtrees)": "nb_rb_insert/3 nb_rb_get_node/3",
    "library(optparse)": "opt_arguments/3 opt_parse/4 opt_parse/5 opt_help/2",
    "library(memfile)": "new_memory_file/1 atom_to_memory_file/2",
    "library(persistency)": "db_attach/2",
    "library(sgml)": "load_xml/3 load_html/3 load_structure/3 xml_write/2 xml_write/3",
    "sockets": "tcp_socket/1 tcp_connect/3 http_open/3 http_get/3 http_server/2",
    "files of settings": "load_settings/1 load_settings/2 save_settings/0 save_settings/1",
    "foreign code": "use_foreign_library/1 use_foreign_library/2 load_foreign_library/1",
}
PREDICATES: dict[Key, str] = {
    (name, int(arity)): feature
    for feature, indicators in _PREDICATE_FEATURES.items()
    for name, _, arity in (each.rpartition("/") for each in indicators.split())
}
_RATIONAL_FUNCTIONS = {("rdiv", 2), ("rational", 1), ("rationalize", 1)}
_EVALUATING = {"is", "<", ">", "=<", ">=", "=:=", "=\\="}
NAMES = frozenset(name for name, _ in (*PREDICATES, *_RATIONAL_FUNCTIONS))


def predicate_message(key: Key) -> str:
    return f"{key[0]}/{key[1]} is not supported: this system has no {PREDICATES[key]}"


def predicate_refusal(key: Key, place: Place | None = None) -> LoadError:
    return refusal(Term("existence_error", "procedure", indicator(*key)), predicate_message(key), place)


def library_refusal(name: str) -> LoadError:
    features = [feature for feature, names in _LIBRARY_FEATURES.items() if name in names.split()]
    reason = f"this system has no {features[0]}" if features else "it is not among the built-in libraries"
    formal = Term("existence_error", "source_sink", Term("library", name))
    return refusal(formal, f"library({name}) is not supported: {reason}")


def _function_refusal(key: Key, place: Place) -> LoadError:
    message = f"{key[0]}/{key[1]} is not supported: this system has no rational numbers"
    return refusal(Term("type_error", "evaluable", indicator(*key)), message, place)


def check_arithmetic(body: Value, place: Place) -> None:
    pending = [(body, False)]
    while pending:
        term, is_evaluated = pending.pop()
        if type(term) is Term:
            if is_evaluated and key_of(term) in _RATIONAL_FUNCTIONS:
                raise _function_refusal(key_of(term), place)
            evaluates = term.name in _EVALUATING and len(term.args) == 2
            pending += [(arg, is_evaluated or evaluates) for arg in term.args]


def refusal_for(ball: Value, place: Place) -> LoadError | None:
    """If a directive has thrown because it needs what is not supported."""
    if not is_compound(ball, "error", 2) or type(ball.args[0]) is not Term or len(ball.args[0].args) != 2:
        return None
    formal, context = ball.args
    kind, culprit = formal.args
    culprit = culprit.args[1] if is_compound(culprit, ":", 2) else culprit
    key = culprit.args if is_compound(culprit, "/", 2) and type(culprit.args[0]) is str else None
    if kind == "procedure" and key in PREDICATES and key:
        return predicate_refusal(key, place)
    if kind == "evaluable" and key in _RATIONAL_FUNCTIONS and key:
        return _function_refusal(key, place)
    reason = context.args[1] if is_compound(context, "context", 2) else None
    if type(reason) is str and (kind == "flag_value" or is_compound(culprit, "library", 1)):
        return LoadError(ball, reason, place)
    return None
