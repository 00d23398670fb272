"""How long tables last, and what interrupts, limits and changes of the program do to them."""

import pytest

from fcp_orpar import Program, PrologError, Term
from fcp_orpar.engine.query import Query
from fcp_orpar.machine import layout, tabled
from fcp_orpar.search.goals import Mode

COUNTING = """
:- table upto/2.
upto(_, 0).
upto(N, Y) :- upto(N, X), X < N, Y is X + 1.
"""
NOISY = ":- table {0}/1.\n{0}(X) :- write({0}), {1}(X).\n"


def program(source, **options):
    return Program.from_text(source, workers=1, **options)


def values(prolog, goal):
    return [solution["X"] for solution in prolog.solve(goal)]


def test_a_reload_drops_the_tables_that_depend_on_it_and_no_others(capsys):
    prolog = program(NOISY.format("p", "via") + NOISY.format("q", "other") + "via(X) :- base(X). other(0).")
    prolog.consult_text("base(1).", name="facts")
    assert values(prolog, "p(X) ; q(X)") == values(prolog, "p(X) ; q(X)") == [1, 0]
    prolog.consult_text("unrelated.")
    assert values(prolog, "p(X) ; q(X)") == [1, 0]
    assert capsys.readouterr().out == "pq"
    prolog.consult_text("base(2).", name="facts")
    assert values(prolog, "p(X) ; q(X)") == [2, 0]
    assert capsys.readouterr().out == "p"


def test_a_reload_may_take_the_declaration_away():
    prolog = Program(workers=1)
    for declaration, expected in ((":- table p/1.", [1]), ("", [1, 1]), (":- table p(sum).", [2])):
        prolog.consult_text(f"{declaration}\np(1). p(1).", name="p")
        assert values(prolog, "p(X)") == expected


def test_facts_from_python_drop_tables_but_an_assert_does_not():
    prolog = program(":- table p/1. p(X) :- call(d, X). :- dynamic d/1. d(1).")
    assert values(prolog, "p(X)") == [1]
    assert values(prolog, "assertz(d(2)), p(X)") == [1]
    prolog.add_facts("d", [(3,)])
    assert values(prolog, "p(X)") == [1, 2, 3]


def test_a_change_drops_only_the_incremental_tables_that_read_it(capsys):
    source = ":- dynamic (a/1, b/1) as incremental. :- table (p/1, q/1) as incremental. a(1). b(1).\n"
    prolog = program(
        source + "p(X) :- write(p), flag(n, N, N + 1), a(X). q(X) :- write(q), flag(n, N, N + 1), b(X)."
    )
    assert values(prolog, "p(X) ; q(X) ; assertz(a(2)), fail ; p(X) ; q(X)") == [1, 1, 1, 2, 1]
    assert capsys.readouterr().out == "pqp"


def test_a_call_reads_its_table_to_the_end_after_it_is_abolished():
    prolog = program(COUNTING)
    assert values(prolog, "upto(3, X), abolish_all_tables, once(upto(500, _))") == [0, 1, 2, 3]
    with prolog.solve("upto(300, X)") as open_query:
        assert next(open_query)["X"] == 0
        assert prolog.count("abolish_all_tables, member(N, [7, 400]), upto(N, _)") == 409
        assert [solution["X"] for solution in open_query] == list(range(1, 301))
    prolog.once("abolish_all_tables")
    assert prolog.engine.memory[tabled.BYTES] == 0


def test_a_time_limit_leaves_no_half_filled_table():
    prolog = program(
        COUNTING
        + ":- dynamic slow/0. slow. :- table p/1. p(X) :- upto(3, X), ( slow -> X > 1, repeat, fail ; true )."
    )
    assert values(prolog, "catch(call_with_time_limit(0.02, p(_)), X, true)") == ["time_limit_exceeded"]
    with pytest.raises(TimeoutError):
        prolog.once("p(_)", timeout=0.02)
    assert values(prolog, "retract(slow), p(X)") == [0, 1, 2, 3]


def test_a_time_limit_is_caught_inside_an_evaluation():
    prolog = program(
        ":- table p/1. p(1). p(X) :- catch(call_with_time_limit(0.02, (repeat, fail)), X, true)."
    )
    assert values(prolog, "p(X)") == [1, "time_limit_exceeded"]


def test_ctrl_c_leaves_no_half_filled_table():
    def interrupt(number):
        if number == 5 and presses:
            raise presses.pop()
        return number

    presses, prolog = (
        [KeyboardInterrupt],
        program(":- table p/1. p(0). p(Y) :- p(X), X < 9, f(X, Z), Y is Z + 1."),
    )
    prolog.add_function("f", interrupt)
    with pytest.raises(KeyboardInterrupt):
        prolog.count("p(_)")
    assert values(prolog, "p(X)") == list(range(10))


@pytest.mark.parametrize("calls", [1, 2, 3, 4, 9, 50])
def test_an_evaluation_starts_again_after_another_query_has_had_the_machine(calls):
    prolog = program(COUNTING)
    label = prolog._goals.label(prolog._goals.parse("upto(20, X), X > 19", (), Mode.ALL))
    query = Query(prolog.engine, label, [])
    assert query.advance(calls) == layout.SUSPENDED
    assert prolog.count("abolish_all_tables, upto(30, _)") == 31
    query.take_up()
    assert 20 in query.first()


def test_full_tables_raise_an_error_that_names_the_predicate_and_free_their_memory():
    prolog = program(COUNTING, memory_limit="8M")
    (caught,) = values(prolog, "catch(upto(1000000000, _), error(resource_error(R), context(P, _)), X = R-P)")
    assert caught == Term("-", "table_space", Term("/", "upto", 2))
    assert prolog.count("upto(50000, _)") == 50001
    fill = "forall(between(1, 100, N), ( M is 20000 + N, once(upto(M, _)), {} ))"
    with pytest.raises(PrologError, match="upto/2"):
        prolog.once(fill.format("true"))
    assert prolog.once("abolish_all_tables, " + fill.format("abolish_table_subgoals(upto(_, _))"))


def test_endless_new_calls_name_their_predicate():
    with pytest.raises(PrologError, match="deep/1: not enough resources"):
        program(":- table deep/1. deep(N) :- M is N + 1, deep(M).", memory_limit="8M").once("deep(0)")


@pytest.mark.parametrize(
    ("source", "advice"),
    [
        ("p(X, Y) :- p(X, Z), e(Z, Y). p(X, Y) :- e(X, Y). e(1, 2).", ":- table p/2"),
        ("p --> q, [x]. q --> p, [y].", ":- table [pq]/2"),
        ("p(X, Y) :- e(X), p([X|Y], Y), e(Y). e(_).", "(?m)memory$"),
    ],
)
def test_running_out_of_memory_suggests_a_table_for_a_left_recursion(source, advice):
    with pytest.raises(PrologError, match=advice):
        program(source, memory_limit="4M").once("p(_, _)")


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("p(X) :- dif(X, 3), p(Y), Y < 4, member(D, [1, 2]), X is Y + D.", [1, 2, 4]),
        ("p(X) :- ( p(Y) *-> Y < 4, X is Y + 1 ; X = 1 ).", [1, 2, 3, 4]),
    ],
)
def test_a_waiting_call_keeps_its_constraints_and_its_soft_cut(rule, expected):
    assert sorted(values(program(f":- table p/1. p(1). {rule}"), "p(X)")) == expected


def test_findall_over_a_table_that_depends_on_it_is_an_error():
    prolog = program(":- table p/1. p(1). p(N) :- findall(X, p(X), Xs), length(Xs, N).")
    with pytest.raises(PrologError, match=r"no permission to collect incomplete table p\("):
        prolog.once("p(_)")


def test_a_proof_says_that_a_table_keeps_none():
    prolog = program(COUNTING + "even(X) :- upto(5, X), X mod 2 =:= 0.")
    *_, last = prolog.solve("even(X)")
    for explaining in (prolog, program(COUNTING + "even(X) :- upto(5, X), X mod 2 =:= 0.")):
        proof = explaining.explain("even(X)", last.path)
        assert [(node.goal.name, node.tabled) for _, node, _ in proof.walk()] == [
            ("even", False),
            ("upto", True),
            ("=:=", False),
        ]
        assert "upto(5,4)  % from its table, which keeps no proofs" in str(proof)
