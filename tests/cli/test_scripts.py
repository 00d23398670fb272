"""`fcp-orpar test`, and the command line as swipl reads it. The expected output is what swipl printed."""

import os
import subprocess
import sys

import pytest

SHOW = ":- initialization((current_prolog_flag(argv, A), print(A), nl)). g :- writeln(g)."
MAIN = "#!/usr/bin/env fcp-orpar\n:- initialization(main, main). main(A) :- print(A), nl. g :- writeln(g)."
FILES = {"show.pl": SHOW, "main": MAIN, "b.pl": ":- writeln(b).", "lib/extra.pl": ":- writeln(extra)."}
FILES["bad.pl"] = ":- atom_length(_, _)."
FILES["asks.pl"] = """:- prolog_load_context(script, Is), current_prolog_flag(associated_file, Path),
    file_base_name(Path, Name), writeln(Is-Name)."""


@pytest.fixture
def run(tmp_path):
    def run_with(*words, files=FILES, typed=""):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        command = [sys.executable, "-m", "fcp_orpar", *words]
        paths = os.pathsep.join(map(os.path.abspath, sys.path))
        return subprocess.run(
            command,
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": paths},
            input=typed,
            capture_output=True,
            text=True,
            timeout=100,
        )

    return run_with


@pytest.mark.slow_after(2)
@pytest.mark.parametrize(
    ("line", "status", "printed"),
    [
        ("-q -O -g g -g g -t halt show.pl b.pl c b.pl", 0, "[c,'b.pl']\nb\ng\ng\n"),
        ("main -g x --help -- y", 0, "['-g',x,'--help',--,y]\n"),
        ("-g g main a", 0, "g\n[a]\n"),
        ("-g g -t halt show.pl -- -x y", 0, "['-x',y]\ng\n"),
        ("-s show.pl -s b.pl", 0, "[]\nb\n\n"),
        ("-l main -t halt", 0, ""),
        ("-t halt -s asks.pl", 0, "true-asks.pl\n"),
        ("-t halt asks.pl", 0, "false-asks.pl\n"),
        ("-g fail -g g show.pl", 1, "[]\n"),
        ("-g throw(x)", 2, ""),
        ("-t fail", 1, ""),
        ("--on-error=status -g nl -t halt bad.pl", 1, "\n"),
        ("--on-error=status --debug=false --quiet=true -t halt b.pl", 0, "b\n"),
        ("", 0, "\n"),
        ("-g at_halt(writeln(bye)) -g halt(3)", 3, "bye\n"),
        ("--stack-limit=2g -p library=lib -g use_module(library(extra)) -t halt", 0, "extra\n"),
        ("run show.pl -g g -g nl", 0, "[]\ng\n\n"),
        ("run show.pl -g fail -g g", 1, "[]\n"),
        ("run main a b", 0, "[a,b]\n"),
        ("run b.pl", 0, "b\n"),
    ],
)
def test_files_goals_and_arguments(run, line, status, printed):
    result = run(*line.split())
    assert (result.returncode, result.stdout) == (status, printed)


@pytest.mark.slow
def test_a_file_alone_opens_the_top_level(run):
    assert run("b.pl", typed="X is 1 + 1.").stdout.split() == ["b", "X", "=", "2."]


def unit(tests, after=""):
    return f"double(X, Y) :- Y is 2 * X.\n:- begin_tests(u).\n{tests}\n:- end_tests(u).\n{after}"


@pytest.mark.slow_after(1)
@pytest.mark.parametrize(
    ("source", "status", "said"),
    [
        (unit("test(a, Y == 5) :- double(2, Y).", ":- run_tests. :- halt."), 1, "t.pl:3: test u:a gave"),
        (unit("test(a) :- double(2, 4).", ":- initialization(halt(7))."), 0, "% u: 1 passed"),
        (unit("test(a, setup(fail))."), 1, "setup goal that failed"),
        (unit("test(a, [misspelt])."), 1, "unknown option misspelt"),
        (unit("test(a) :- halt."), 1, "called halt"),
        ("p.", 1, "No tests"),
        ("p(.", 2, "t.pl:1"),
    ],
)
def test_the_status_says_whether_all_tests_passed(run, source, status, said):
    result = run("test", "t.pl", files={"t.pl": source})
    assert result.returncode == status
    assert said in result.stderr


@pytest.mark.slow
def test_a_plt_file_sees_the_private_predicates_of_its_module(run):
    files = {
        "m.pl": ":- module(m, []). hidden.",
        "m.plt": ":- begin_tests(m). test(a) :- hidden. :- end_tests(m).",
    }
    assert run("test", "m.pl", files=files).returncode == 0
