"""The libraries that are built in, and the features that are refused by name."""

from __future__ import annotations

from fcp_orpar.loader.errors import LoadError, Place, refusal
from fcp_orpar.terms import Term
from fcp_orpar.terms.errors import indicator
from fcp_orpar.terms.keys import Key

_LIBRARIES = """
    aggregate ansi_term apply apply_macros arithmetic assoc backcomp charsio codesio ctypes date
    dcg/basics dcg/high_order debug dialect dif edinburgh error filesex format gensym heaps listing lists main
    nb_set occurs operators option ordsets pairs pio pprint prolog_code prolog_stack pure_input quintus random
    rbtrees readutil solution_sequences sort statistics strings system terms thread time ugraphs varnumbers
    when writef yall clpfd clp/clpfd
"""
LIBRARIES = frozenset(_LIBRARIES.split())

_LIBRARY_FEATURES = {
    "constraints but those of library(clpfd)": "clpb clpr clpq clp/clpb clp/clpr clp/clpq clp/bounds",
    "constraint handling rules": "chr",
    "tabling": "tabling tables wfs",
    "dicts": "dicts",
    "threads": "thread_pool threadutil",
}
_PREDICATE_FEATURES = {
    "tabling": "table/1 untable/1 abolish_all_tables/0 abolish_table_subgoals/1 tnot/1 undefined/0",
    "constraints but those of library(clpfd)": "fd_domain/3 fd_labeling/1 fd_labeling/2 fd_all_different/1",
    "dicts": """
        get_dict/3 put_dict/3 put_dict/4 del_dict/4 dict_pairs/3 dict_create/3 b_set_dict/3 nb_set_dict/3""",
    "threads": """
        thread_create/2 thread_create/3 thread_join/1 thread_join/2 thread_send_message/2 thread_get_message/1
        thread_get_message/2 thread_get_message/3 thread_peek_message/1 thread_peek_message/2 thread_signal/2
        thread_exit/1 thread_detach/1 message_queue_create/1 message_queue_create/2
        thread_initialization/1""",
    "engines": """
        engine_create/3 engine_create/4 engine_next/2 engine_next_reified/2 engine_post/2 engine_post/3
        engine_yield/1 engine_fetch/1 engine_destroy/1""",
    "delimited continuations": "reset/3 shift/1 shift_for_copy/1 call_continuation/1",
    "foreign code": "use_foreign_library/1 use_foreign_library/2 load_foreign_library/1",
}
PREDICATES: dict[Key, str] = {
    (name, int(arity)): feature
    for feature, indicators in _PREDICATE_FEATURES.items()
    for name, _, arity in (each.rpartition("/") for each in indicators.split())
}


def predicate_message(key: Key) -> str:
    return f"{key[0]}/{key[1]} is not supported: this system has no {PREDICATES[key]}"


def predicate_refusal(key: Key, place: Place | None = None) -> LoadError:
    return refusal(Term("existence_error", "procedure", indicator(*key)), predicate_message(key), place)


def library_refusal(name: str) -> LoadError:
    features = [feature for feature, names in _LIBRARY_FEATURES.items() if name in names.split()]
    reason = f"this system has no {features[0]}" if features else "it is not among the built-in libraries"
    formal = Term("existence_error", "source_sink", Term("library", name))
    return refusal(formal, f"library({name}) is not supported: {reason}")
