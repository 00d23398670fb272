"""Kernels read and write streams as Python does, whatever the two do in turn."""

import io
import json
import os
import re
import threading
from hashlib import md5
from random import Random

import pytest

from fcp_orpar.engine import windows
from fcp_orpar.engine.streams import Streams
from fcp_orpar.terms import String, Term, Var
from fcp_orpar.terms.writer import format_term
from tests.machine.text.test_shortcuts import Machine, real, term

TOKENS = [
    *"abfXY_()[]{}|,,,-+*^=;!\\:",
    "(",
    ")",
    "f(",
    "'q r'",
    "'it''s'",
    "'\\n'",
    "'\\x41\\'",
    '"s"',
    "`c`",
]
TOKENS += [
    ":-",
    "\\+",
    "mod",
    "dynamic",
    "'-'",
    "1",
    "23",
    "-4",
    "0'a",
    "0x1F",
    "1.5",
    "2.5e3",
    "1e9",
    "1_000",
]
TOKENS += [
    " ",
    " ",
    " ",
    "\n",
    "% c\n",
    "/* c */",
    "é",
    "'é'",
    "[]",
    "{}",
    ".",
    "12345678901234567890",
    "'[|]'",
]
READS = ["get_char(S, X)", "peek_code(S, X)", "get_code(X)", "read_line_to_string(S, X)", "get_char(S, a)"]
READS += ["read_line_to_codes(S, X)", "read_string(S, ',\\n', ' ', E, T), X = E-T", "read_string(S, 3, X)"]
READS += ["at_end_of_stream(S)", "line_count(S, X)", "byte_count(S, X)", "seek(S, 0, current, X)"]


@pytest.fixture(autouse=True)
def kernels_at_once(monkeypatch, tmp_path):
    monkeypatch.setattr(windows, "_FEW_READS", 0)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def pair(monkeypatch):
    quick, slow = Machine(), Machine(shortcuts=False)
    monkeypatch.setattr(slow._windows, "_is_worth_kernels", lambda length: False)
    return quick, slow


def clause(random):
    if random.random() < 0.5:
        return "".join(random.choices(TOKENS, k=random.randrange(1, 7))) + " .\n"
    return (
        format_term(term(random), quoted=True, spacing=random.choice(["standard", "next_argument"])) + " .\n"
    )


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 6))])
def test_terms_are_read_as_the_parser_reads_them(pair, seed):
    random = Random(seed)
    for setting in (
        "true",
        "op(200, xf, post), op(700, xfx, 'Op'), op(9, fy, f), set_prolog_flag(double_quotes, codes)",
    ):
        for machine in pair:
            machine.outcome(setting)
        for _ in range(400):
            stream, options = Var(), random.choice([[], [Term("variable_names", Var())]])
            reads = Term(",", Term("read_term", stream, Var(), options), Term("get_char", stream, Var()))
            text = String(clause(random))
            goal = Term(",", Term("open_string", text, stream), reads)
            parses = [Term("term_to_atom", Var(), text[:-3]), Term("atom_to_term", text[:-3], Var(), Var())]
            goal = random.choice([goal, goal, *parses])
            assert pair[0].outcome(goal) == pair[1].outcome(goal), text


@pytest.mark.parametrize("parse", ["term_to_atom(T, Text)", "atom_to_term(Text, T, _)"])
def test_variables_from_a_text_have_one_order_whoever_reads_it(pair, parse):
    goal = f"""Text = 'f(g(A, [_, B|C]), D - A, _)',
        forall(between(1, 50, _), ({parse}, term_variables(T, Vs), msort(Vs, Sorted), Vs == Sorted))"""
    assert all(machine.outcome(goal)[1] != "[]" for machine in pair)
    assert pair[0].hosted.total() < 5


def test_floats_read_back_exactly(tmp_path):
    random = Random(3)
    floats = [real(random) for _ in range(3000)] + [random.random() for _ in range(3000)]
    (tmp_path / "data").write_text("".join(f"{format_term(each)}.\n" for each in floats))
    assert list(map(repr, Machine().once(Term("read_file_to_terms", "data", Var(), [])).args[1])) == list(
        map(repr, floats)
    )


def test_everyday_data_is_read_and_written_without_python():
    machine = Machine()
    goal = """open(data, write, O), forall(between(1, 20000, I), (writeq(O, f(I, 'A b', [x-1.5, "s"|T], T)),
        format(O, ".~n", []))), close(O), open(data, read, S), aggregate_all(sum(I),
        (between(1, 20000, _), read(S, f(I, 'A b', [x-1.5, "s"|U], V)), U == V), 200010000), close(S)"""
    assert machine.outcome(goal)[1] != "[]"
    assert machine.hosted.total() < 100


def test_a_term_longer_than_a_window_is_read_by_kernels(tmp_path, monkeypatch):
    monkeypatch.setattr("fcp_orpar.builtins.reading.Reader", None)
    (tmp_path / "data").write_text(f"{list(range(100_000))}.\n{'f(' * 30_000}x{')' * 30_000}.\nnext.\n")
    goal = "open(data, read, S), \\+ \\+ (read(S, L), sum_list(L, 4999950000), read(S, f(_))), read(S, next)"
    assert Machine().outcome(goal)[1] != "[]"


def test_kernels_and_python_take_turns_on_one_stream(pair, tmp_path):
    random = Random(1)
    pieces = ["a", "b c", ", ", "\n", "\r\n", "λ", "\t", "x" * 900]
    (tmp_path / "data").write_text("\ufeff" + "".join(random.choices(pieces, k=2500)), "utf-8", newline="")
    steps = ", ".join(f"({each})" for each in random.sample(READS * 4, 40))
    goal = f"""open(data, read, S), set_input(S),
        forall((between(1, 80, _), member(G, [{steps}])), (G -> writeq(X), nl ; writeln(no))), close(S)"""
    quick, slow = (machine.outcome(goal)[0] for machine in pair)
    assert quick == slow and "end_of_file" in quick


@pytest.mark.parametrize(
    "read",
    [
        "csv_read_stream(S, X, [match_arity(false)])",
        "csv_options(O, [convert(false)]), csv_read_row(S, X, O)",
    ],
)
def test_csv_records_are_read_as_python_reads_them(pair, read):
    random = Random(4)
    pieces = [*'0112,,,-+. "aeExz_:\n', "1.5", '","', '""', "\r\n", "\r", "0'", "Inf", "é", "9" * 19]
    for _ in range(700):
        text = format_term(
            String("".join(random.choices(pieces, k=random.randrange(8))) + "\n,"), quoted=True
        )
        goal = f"open_string({text}, S), {read}"
        assert pair[0].outcome(goal) == pair[1].outcome(goal), text


def document(random, depth):
    scalars = [True, None, False, 0, -12, 10**20, real(random), 1e22, "", 'é"\\/\n\x01', "𝄞"]
    if not depth or random.random() < 0.3:
        return random.choice(scalars)
    parts = [document(random, depth - 1) for _ in range(random.randrange(4))]
    return (
        parts
        if random.random() < 0.5
        else dict(zip(random.sample(["b", "a", "ab", "", "é"], 4), parts, strict=False))
    )


@pytest.mark.parametrize("read", ["json_read(S, X)", "json_read_dict(S, X, [end_of_file(e)])"])
def test_json_is_read_as_python_reads_it(pair, read):
    random = Random(5)
    for _ in range(500):
        text = json.dumps(
            document(random, 3), indent=random.choice([None, 1]), ensure_ascii=random.random() < 0.5
        )
        if random.random() < 0.4:
            place = random.randrange(len(text))
            text = (
                text[:place]
                + random.choice([*'[]{},:"-0a', "", '"a":1,'])
                + text[place + random.randrange(2) :]
            )
        goal = f"open_string({format_term(String(text + ' ;'), quoted=True)}, S), {read}, get_char(S, C)"
        assert pair[0].outcome(goal) == pair[1].outcome(goal), text


def test_a_large_json_document_is_read_by_kernels_though_it_is_the_first_read(tmp_path, monkeypatch):
    monkeypatch.setattr(windows, "_FEW_READS", 300)
    monkeypatch.setattr("fcp_orpar.builtins.json._Reader", None)
    (tmp_path / "data").write_text(json.dumps([{"n": n, "a": [None, "é"]} for n in range(10_000)]))
    goal = "open(data, read, S), json_read_dict(S, L), last(L, D), write_canonical(D), fail"
    assert Machine().outcome(goal)[0] == '_{a:[null,"é"],n:9999}'


def test_md5_in_kernels_is_that_of_the_standard_library(monkeypatch):
    monkeypatch.setattr("fcp_orpar.builtins.digests._WORTH_KERNELS", 1)
    texts = ["".join(Random(size).choices("ab 1~", k=size)) for size in range(200)] + ["é"]
    machine, text, digest = Machine(), Var(), Var()
    goal = Term(",", Term("member", text, texts), Term("md5_hash", text, digest, []))
    assert machine.once(Term("findall", digest, goal, Var())).args[2] == [
        md5(each.encode()).hexdigest() for each in texts
    ]
    assert machine.hosted["md5_hash"] == 2


def test_more_streams_than_windows_keep_their_places():
    goal = """findall(S, (between(1, 40, I), format(string(T), "~d~n~d~n~d~n", [I, I, I]),
        open_string(T, S)), Ss),
        forall((between(1, 3, _), nth1(I, Ss, S)), (read_line_to_string(S, L), number_string(I, L)))"""
    assert Machine().outcome(goal)[1] != "[]"


def test_a_designator_follows_its_alias_and_a_closed_stream_is_an_error():
    machine = Machine()
    goal = """open_string(abc, A), open_string(xyz, B), set_stream(A, alias(in)), get_char(in, P),
        get_char(in, Q), set_stream(B, alias(in)), get_char(in, R), get_char(A, T),
        write([P, Q, R, T]), close(B), get_char(B, _)"""
    printed, error = machine.outcome(goal)
    assert printed == "[a,b,x,c]" and "existence_error(stream" in error


def test_output_to_several_streams_keeps_its_order_and_columns(pair, tmp_path):
    random = Random(2)
    writes = [
        "write(S, é)",
        "nl(S)",
        "format(S, '~w~t~9|~w~n', [I, x])",
        "format(S, '~t~w~5+', [I])",
        "tab(S, 2)",
    ]
    writes += [
        "write_canonical(S, [I+'A'])",
        "write_term(S, 'a b'-I, [quoted(true), fullstop(true), nl(true)])",
    ]
    writes += [
        "write_term(S, -, [fullstop(true)])",
        "write_term(S, 1+'$VAR'(1), [ignore_ops(true), numbervars(true)])",
    ]
    steps = [
        re.sub(r"\bS\b", random.choice(["A", "B", "log", "user_output"]), random.choice(writes))
        for _ in range(60)
    ]
    goal = f"""open(a, write, A, [alias(log)]), open(b, write, B, [encoding(iso_latin_1)]),
        forall(between(1, 100, I), ({", ".join(steps)}, write(I))), close(A), close(B)"""
    results = [
        (machine.outcome(goal)[0], (tmp_path / "a").read_bytes(), (tmp_path / "b").read_bytes())
        for machine in pair
    ]
    assert results[0] == results[1] and all(results[0])
    assert pair[0].hosted.total() < pair[1].hosted.total() / 2


def test_a_character_that_the_encoding_lacks_is_an_error_of_that_call():
    goal = """open(a, write, S, [encoding(ascii)]), write(S, a), write(S, b),
        catch(write(S, é), error(io_error(_, _), _), write(caught))"""
    assert Machine().outcome(goal)[0] == "caught"


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_disk_ends_a_loop_that_writes():
    assert "io_error" in Machine().outcome("open('/dev/full', write, S), repeat, write(S, abc), fail")[1]


@pytest.mark.parametrize(
    ("goal", "pieces", "printed"),
    [
        ("read(X)", [b"ping. "], "ping"),
        ("read(X)", [b"1.", b"5.\n"], "1.5"),
        ("get_char(X)", [b"\xc3", b"\xa9"], "é"),
        ("read_line_to_string(user_input, X)", [b"pi", b"ng\n"], "ping"),
        ("json_read(user_input, X)", [b'[1, "a', b'b"]'], "[1,ab]"),
        ("stream_to_lazy_list(user_input, [X|_])", [b"a"], "97"),
    ],
)
def test_what_has_arrived_on_an_open_pipe_is_read(goal, pieces, printed):
    machine, (reading, writing) = Machine(), os.pipe()
    machine.database.enable_coroutining()
    with open(reading, "rb") as source, open(writing, "wb", buffering=0) as pipe:
        machine.output = Streams(source, io.StringIO(), io.StringIO())
        machine.output.current_input.before_waiting = lambda: pipe.write(
            pieces.pop(0)
        )  # raises if it waits again
        pieces = pieces[:]
        assert machine.outcome(f"{goal}, write(X)")[0] == printed


def test_a_named_pipe_is_read_as_its_lines_arrive(tmp_path):
    os.mkfifo("fifo")
    answered = threading.Event()

    def talk():
        with open("fifo", "w") as pipe:
            print("ping", file=pipe, flush=True)
            answered.wait(20)
            print("in time" if answered.is_set() else "late", file=pipe)

    (talker := threading.Thread(target=talk)).start()
    machine = Machine()
    assert (
        machine.outcome("open(fifo, read, S, [alias(in)]), read_line_to_string(S, X), write(X)")[0] == "ping"
    )
    answered.set()
    assert machine.outcome("read_line_to_string(in, X), write(X), close(in)")[0] == "in time"
    talker.join()
