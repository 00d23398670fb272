from fcp_orpar import Program
from fcp_orpar.granularity.orca import static_costs


def costs(text):
    database = Program.from_text(text).engine.database
    own = {key: database.stored.clauses_of(each) for key, each in database.predicates.items() if each.defined}
    return static_costs(own)


def pending(clause):
    return [call.pending for call in clause.calls]


def test_hanoi_has_the_figures_of_the_paper(examples):
    hanoi = examples.analyze()["predicates"]["hanoi/5"]
    assert (hanoi["complexity"], hanoi["clause_complexities"], hanoi["recursive_complexity"]) == (
        40,
        [1, 39],
        14,
    )
    assert [call["pending"] for call in hanoi["calls"]] == [24, 19, 5, 0]


def test_predicates_that_call_each_other_are_one_recursion():
    found = costs("even(0). even(s(N)) :- odd(N). odd(s(N)) :- even(N).")
    assert found["even", 1][:2] == (1 + (1 + 2), 1 + 2)
    assert found["odd", 1][:2] == (1 + 3, 2)


def test_a_pending_resolvent_leaves_out_the_other_branches():
    [clause] = costs("a. b. b. c. c. c. p :- (a -> b ; c), (a ; b), c.")["p", 0].clauses
    assert clause.complexity == 1 + 6 + 3 + 3
    assert pending(clause) == [2 + 6, 6, 6, 3, 3, 0]


def test_meta_calls_cost_their_goals_once():
    found = costs(r"q(1). q(2). p(G) :- findall(X, q(X), L), maplist(q, L), \+ call(q, 3), G.")
    assert found["p", 1].complexity == 1 + 2 + 2 + 2 + 1


def test_long_bodies_and_call_chains_need_no_recursion():
    chain = {(f"p{n}", 0): [(f"p{n}", f"p{n + 1}")] for n in range(3000)}
    assert static_costs(chain)["p0", 0].complexity == 3000
    assert costs("q. p :- " + ", ".join(["q"] * 1500) + ".")["p", 0].complexity == 1501


def test_the_library_s_list_predicates_count_by_their_clauses():
    report = Program.from_text("p(A, B) :- append(A, A, B).").analyze()
    assert list(report["predicates"]) == ["p/2"]
    assert report["predicates"]["p/2"]["complexity"] == 1 + 5


def test_tables_of_facts_count_every_row():
    program = Program.from_text("".join(f"row({n}).\n" for n in range(2000)))
    program.add_facts("edge", [(1, 2), (2, 3)])
    found = program.analyze("row(X), edge(X, _)")["predicates"]
    assert (found["row/1"]["complexity"], found["edge/2"]["complexity"]) == (2000, 2)
