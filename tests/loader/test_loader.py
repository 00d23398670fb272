import os
import pickle

import pytest

from fcp_orpar.builtins.control import Halt
from fcp_orpar.loader.errors import LoadError
from fcp_orpar.parser import MAX_SOURCE_BYTES, PrologSyntaxError
from fcp_orpar.terms import String, Term
from fcp_orpar.terms.errors import PrologError


@pytest.fixture
def load(engine, tmp_path, monkeypatch):
    """Write files, and consult the first."""
    monkeypatch.chdir(tmp_path)

    def write_and_consult(main, **others):
        for name, text in {"main": main, **others}.items():
            path = tmp_path / f"{name.replace('__', '/')}.pl"
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")
        engine.loader.consult_file("main")

    return write_and_consult


def test_paths_are_relative_to_the_loading_file(load, answers):
    load(":- [sub/a].", sub__a=":- ensure_loaded(b). :- include('c.pl').", sub__b="b(1).", sub__c="c(2).")
    assert answers("b(X) ; c(X)") == [1, 2]


def test_files_that_load_each_other_are_loaded_once(load, capsys):
    load(":- [a], ensure_loaded(a). :- write(m).", a=":- consult(main). :- write(a).")
    assert capsys.readouterr().out == "am"


def test_modules_may_import_each_other(load, answers):
    load(
        ":- use_module(even).",
        even=":- module(even, [even/1]). :- use_module(odd). even(0). even(s(N)) :- odd(N).",
        odd=":- module(odd, [odd/1]). :- use_module(even). odd(s(N)) :- even(N).",
    )
    assert answers("member(X-N, [two-s(s(0)), one-s(0)]), even(N)") == ["two"]


def test_a_module_can_export_what_it_imports(load, answers):
    load(":- use_module(a).", a=":- module(a, []). :- reexport(b).", b=":- module(b, [p/1]). p(1).")
    assert answers("p(X)") == [1]


def test_loading_again_replaces_clauses(engine, answers, capsys):
    engine.loader.consult_text(":- dynamic d/1. d(1). p(1). q(1).", "cell")
    engine.loader.consult_text("r(X) :- p(X).", "other")
    engine.loader.consult_text(":- dynamic d/1. d(2). p(2).", "cell")
    assert answers("d(X) ; r(X) ; current_predicate(q/X)") == [2, 2]
    assert capsys.readouterr().err == ""


def test_a_second_file_redefines_unless_multifile(load, answers, capsys):
    load(":- multifile m/1. m(1). p(1). :- [b].", b="m(2).\np(2).")
    assert answers("m(X) ; p(X)") == [1, 2, 2]
    assert "b.pl:2: warning: redefining p/1, which was defined at main.pl:1" in capsys.readouterr().err


def test_a_running_goal_can_consult(load, answers):
    load("go(X) :- member(Y, [1,2]), consult(late), late(Z), X is Y + Z.", late=":- assertz(late(10)).")
    assert answers("go(X)") == [11, 12, 12]


def test_a_running_goal_can_catch_a_missing_file(answers):
    assert answers("catch(consult(absent), error(existence_error(X, absent), _), true)") == ["source_sink"]


def test_quotes_flag_is_local_to_a_module(load, answers):
    load(
        ':- use_module(m). t("a").',
        m=':- module(m, [c/1]). :- set_prolog_flag(double_quotes, codes). c("a").',
    )
    assert [(type(each), each) for each in answers("t(X) ; c(X)")] == [(String, "a"), (list, [97])]


def test_directives_go_through_the_runner(engine):
    goals = []
    engine.run_directive = lambda goal: goals.append(goal) or True
    engine.loader.consult_text(":- initialization(last). :- first. :- initialization(go, main).")
    assert (goals, engine.loader.main_goal, engine.loader.ran_initialization) == (
        ["first", "last"],
        "go",
        True,
    )


def test_main_gets_the_arguments(engine, answers):
    engine.flags["argv"] = ["a", "b"]
    engine.loader.consult_text("main(Arguments) :- nb_setval(got, Arguments).")
    assert answers("main, nb_getval(got, X)") == [["a", "b"]]


def test_halt_stops_the_load_after_the_hooks(load, capsys):
    with pytest.raises(Halt) as halted:
        load(":- at_halt(write(bye)). :- halt(3). :- write(late).")
    assert (halted.value.code, capsys.readouterr().out) == (3, "bye")


def test_warnings_name_the_line_and_loading_goes_on(load, answers, capsys):
    load("p(X, _Y, __z).\nq.\np(1, 2, 3).\n:- fail.\n:- X is foo + 1, print(X).\nlast(1).")
    assert capsys.readouterr().err.splitlines() == [
        "main.pl:1: warning: singleton variable X",
        "main.pl:3: warning: the clauses of p/3 are not together; add :- discontiguous p/3.",
        "main.pl:4: warning: goal failed: fail",
        "main.pl:5: warning: (is)/2: arithmetic error: foo/0 is not a function",
    ]
    assert answers("last(X)") == [1]


def test_warnings_can_be_switched_off_for_one_file(load, capsys):
    load(":- [a].\nr(Y).", a=":- style_check(-singleton). :- discontiguous p/1. p(X). q. p(1).")
    assert capsys.readouterr().err == "main.pl:2: warning: singleton variable Y\n"


def test_all_syntax_errors_are_listed_and_nothing_runs_after_the_first(load, engine, capsys):
    text = (
        ":- initialization(write(i)).\n:- write(a).\np(.\n:- write(b).\n:- op(200, xfx, z).\nq(a z b).\nr r."
    )
    with pytest.raises(PrologSyntaxError) as raised:
        load(text)
    assert [error.line for error in raised.value.errors] == [3, 7]
    assert capsys.readouterr().out == "a"
    engine.loader.consult_text("fine.")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\natom_length(a, b).", "main.pl:2: no permission to modify static procedure atom_length/2"),
        ("\n42.", "main.pl:2: type error: expected callable, found 42"),
        ("p :- q, 1.", "main.pl:1: type error: expected callable, found q,1"),
        ("X.", "main.pl:1: an argument is unbound"),
        ("\n:- [absent].", "main.pl:2: cannot load absent: there is no such file"),
        (":- include(main).", "main.pl:1: main.pl includes itself"),
        (":- if(true).\np.", "main.pl:1: :- if has no :- endif"),
        (":- else.", "main.pl:1: :- else has no :- if"),
        (":- table p/1 as monotonic.", "main.pl:1: the table option monotonic is not supported"),
        (":- use_module(library(clpb)).\np(X) :- sat(~X).", "library(clpb) is not supported"),
        (":- use_module(library(http/http_open)).", "library(http/http_open) is not supported"),
        ("p.\nq :- forall(p, thread_create(p, _)).", "main.pl:2: thread_create/2 is not supported"),
        ("p(X) :- sat(X).", "main.pl:1: sat/1 is not supported"),
        ("p(X) :- {X = 1}.", "{}/1 is not supported"),
        ("p :- find_chr_constraint(_).", "no constraint handling rules"),
        ("\np(X) :- X is 1 + 1 rdiv 3.", "main.pl:2: rdiv/2 is not supported"),
        (":- E = rationalize(0.5), _ is E.", "main.pl:1: rationalize/1 is not supported"),
        (":- true, thread_create(true, _).", "main.pl:1: thread_create/2 is not supported"),
        (":- initialization(use_module(library(chr))).", "main.pl:1: library(chr) is not supported"),
        (":- set_prolog_flag(prefer_rationals, true).", "main.pl:1: prefer_rationals is always false"),
        ("p :- reset(p, _, _).", "no delimited continuations"),
        ("p :- maplist(thread_join, [], []).", "no threads"),
    ],
)
def test_what_cannot_be_loaded_is_refused_with_its_place(load, text, message):
    with pytest.raises(LoadError) as raised:
        load(text)
    assert message in str(raised.value)
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


@pytest.mark.parametrize("text", ["p(1). :- true. p(.", "p(1) :- shift(a). :- true. 1.", "p(1) :- shift(a)."])
def test_a_failed_load_leaves_no_clauses(engine, answers, text):
    with pytest.raises(PrologError):
        engine.loader.consult_text(text, "bad")
    engine.loader.consult_text("q(1).", "good")
    assert answers("member(X, [p, q]), current_predicate(X/1)") == ["q"]


PARTLY_THREADED = """:- module(pack, [plain/1, threaded/0]).
    plain(1).
    threaded :- helper.
    helper :- thread_create(true, _)."""


def test_a_module_loads_if_nothing_mentions_its_unsupported_part(load, answers):
    load(":- use_module(pack). p(X) :- plain(X).", pack=PARTLY_THREADED)
    assert answers("p(X)") == [1]


@pytest.mark.parametrize("use", ["p :- threaded.", "goal(threaded).", ":- threaded."])
def test_a_module_is_refused_if_its_unsupported_part_is_mentioned(load, use):
    with pytest.raises(LoadError, match="thread_create/2 is not supported"):
        load(f":- use_module(pack). {use}", pack=PARTLY_THREADED)


def test_a_module_that_is_loaded_by_itself_is_checked_whole(load):
    with pytest.raises(LoadError, match=r"main\.pl:4: thread_create/2 is not supported"):
        load(PARTLY_THREADED)


def test_a_program_may_define_an_unsupported_name(load, answers):
    load("p(X) :- shift(X).\nshift(left).")
    assert answers("p(X)") == ["left"]


def test_a_directory_and_a_huge_file_are_refused(engine, tmp_path):
    with pytest.raises(LoadError, match="it is a directory"):
        engine.loader.consult_file(tmp_path)
    (tmp_path / "huge.pl").touch()
    os.truncate(tmp_path / "huge.pl", MAX_SOURCE_BYTES + 1)
    with pytest.raises(LoadError, match="larger than the limit"):
        engine.loader.consult_file(tmp_path / "huge.pl")


@pytest.mark.parametrize(
    ("goal", "advice"),
    [
        ("parent(_)", "parent/2"),
        ("parnet(_, _)", "parent/2"),
        ("lenght(_, _)", "length/2"),
        ("hid", "m:hid/0"),
    ],
)
def test_an_unknown_procedure_suggests_near_names(engine, answers, goal, advice):
    engine.loader.consult_text("parent(a, b). m:hid.")
    with pytest.raises(PrologError) as raised:
        answers(goal)
    assert f"did you mean {advice}" in engine.describe(raised.value.term)


def test_an_error_reads_as_one_line():
    assert str(PrologError(Term("oops", "A b"))) == "unhandled exception: oops('A b')"


def test_an_unloaded_file_leaves_nothing(load, answers):
    load(":- [a]. :- unload_file(a). kept(1).", a="gone(1).")
    assert answers("member(X, [kept, gone]), current_predicate(X/1)") == ["kept"]
