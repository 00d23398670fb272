"""A machine with shortcuts does what one without them does, where every call goes to Python."""

from random import Random

import pytest

from fcp_orpar import Program
from fcp_orpar.terms import String, Term, Var, make_list
from fcp_orpar.terms.writer import format_canonical
from tests.machine.twins import Machine

TEXTS = ["", "a", "b", "ab", "aba", "a,b", " a, ,b ", ",", ", ", " ", "Ab", "é", "λ𝄞"]
TEXTS += ["12", "-7", "-", "1.5", "0x1", "-0.0", "1.", ".5", "1.2.3", "-03.250", "0.1234567890123456"]
TEXTS += [
    "+3",
    " 4",
    "3x",
    "3rd",
    "3 a",
    "1r3",
    "1e3",
    "2.5E-3",
    "1e",
    "0b",
    "1_0",
    "1 0",
    "1.0Inf",
    "1e999",
    "-" + "19" * 30,
    "7" * 19,
    "a \t b",
]
NAMES = [*"afA-+*^,|;!.\\$=é", "", "[]", "{}", "$VAR", "is", "mod", ":-", "\\+", "->"]
NAMES += ["aé", "É", "λx", "a·b", "a→", "→", "+→", "¿", "中", "a\xa0", "a²", "٣", "a٣", "ß", "ǅ"]
NAMES += ["dynamic", "a b", "it's", "a\nb", "\t", "/*", "=..", "a_1", "1", "**", "post", "Op"]
CLASSES = ["alpha", "alnum", "digit", "space", "white", "upper", "lower", "punct", "csym", "csymf", "none"]
CLASSES += ["ascii", "graph", "print", "cntrl", "end_of_line", "newline", "period", "quote"]
CONVERSIONS = """atom_codes atom_chars string_codes string_chars number_codes number_chars number_string
    atom_number atom_string string_to_atom text_to_string atom_length string_length char_code upcase_atom
    downcase_atom string_upper string_lower name""".split()  # noqa: SIM905


def text(random):
    chosen = random.choice(TEXTS)
    forms = [chosen, String(chosen)] * 4 + [Var()] * 5 + [list(chosen), [*map(ord, chosen)]]
    others = [
        12,
        -7,
        0,
        97,
        2,
        1.5,
        10**30,
        0xD800,
        [],
        [Var()],
        make_list(["a"], Var()),
        ["a", 98],
        Term("f", 1),
    ]
    return random.choice([*forms, *random.sample(others, 3)])


def extent(random):
    return random.choice([Var(), Var(), Var(), random.randrange(4), random.randrange(-1, 9)])


def text_goal(random):
    a, b, c = (text(random) for _ in range(3))
    parts = [text(random) for _ in range(random.randrange(4))]
    code = random.choice([random.randrange(130), random.randrange(130), random.randrange(1200)])
    relation = Term(
        random.choice(["digit", "upper", "lower", "to_lower", "to_upper", "xdigit"]),
        random.choice([Var(), "a"]),
    )
    goals = [
        *(Term(name, a, b) for name in random.sample(CONVERSIONS, 5)),
        Term(random.choice(["atom_concat", "string_concat", "text_concat"]), a, b, c),
        Term(random.choice(["sub_atom", "sub_string"]), a, *(extent(random) for _ in range(3)), b),
        Term(random.choice(["atomic_list_concat", "atomics_to_string"]), parts, a),
        Term("atomic_list_concat", random.choice([parts, Var()]), a, b),
        Term("split_string", a, random.choice(TEXTS), random.choice(TEXTS), Var()),
        Term("normalize_space", Term("atom", Var()), a),
        Term(random.choice(["term_hash", "variant_hash", "variant_sha1"]), term(random), Var()),
        Term(random.choice(["upcase_atom", "string_lower"]), random.choice(NAMES), Var()),
        Term("string_code", extent(random), a, Var()),
        Term("char_type", chr(code), random.choice(CLASSES)),
        Term(random.choice(["char_type", "code_type"]), code, relation),
    ]
    return random.choice(goals)


def operator_goal(random):
    priority = random.choice([Var()] * 9 + [0, 200, 500, 700, 1200, 1201, -1, "a"])
    kind = random.choice([Var()] * 9 + ["xfx", "xfy", "yfx", "fy", "fx", "xf", "a", 1])
    return Term("current_op", priority, kind, random.choice([*NAMES, [], 1]))


def real(random):
    size = random.uniform(-1, 1) * 10 ** random.randrange(-5, 17)
    halves = random.randrange(-99, 99) / 2 ** random.randrange(12)
    return random.choice([size, round(size, random.randrange(17)), halves, -0.0])


def term(random, depth=3):
    shape = random.randrange(10) if depth else 0
    if shape < 3:
        name = random.choice(NAMES)
        return random.choice([real(random), name, name, "x", String(name), 1, -1, 27, 1 - 2**60, [], Var()])
    parts = [term(random, depth - 1) for _ in range(random.choice([1, 1, 2, 2, 2, 3]))]
    if shape == 3:
        return make_list(parts, random.choice([[], [], term(random, 0)]))
    return Term(random.choice(NAMES), *parts)


def output_goal(random):
    if random.random() < 0.7:
        return Term(random.choice(["write", "writeq", "print", "writeln"]), term(random))
    if random.random() < 0.3:
        return Term(random.choice(["term_to_atom", "term_string"]), term(random, 2), Var())
    if random.random() < 0.1:
        return Term(random.choice(["tab", "put_char", "format"]), text(random))
    letters = random.choices("wwqpadscn~z", k=random.randrange(3))
    arguments = [random.choice([text(random), term(random, 1)]) for letter in letters if letter not in "n~"]
    template = "é".join(f"~{letter}" for letter in letters) + random.choice(["", "", "", ".", "~", "~w"])
    ends = random.choice([[Var()], [Var()], [Var(), Var()], [Var(), []]])
    sink = [Term(random.choice(["atom", "string", "codes", "chars", "integer"]), *ends)] * random.randrange(2)
    return Term("format", *sink, template, arguments[0] if len(arguments) == 1 and sink else arguments)


def column_goal(random):
    pieces = {
        **{
            piece: []
            for piece in (
                "~t",
                "~`-t",
                "~42t",
                "~|",
                "~6|",
                "~14|",
                "~+",
                "~5+",
                "~n",
                "~N",
                "~2n",
                "ab",
                "\t",
            )
        },
        "~w": [random.choice(["x", "a long one", "two\nlines", real(random)])],
        f"~{random.choice(['', *range(21)])}f": [random.choice([real(random), real(random), -3, "pi"])],
        random.choice(["~d", "~2d", "~3c"]): [random.randrange(40, 120)],
        f"~{random.choice(['', 0, 1, 2, 16, 40])}{random.choice('dDrRei')}": [
            random.choice([real(random), random.randrange(-(10**7), 10**7), 5, -(7**40), "a"])
        ],
        random.choice(["~*c", "~*f"]): [random.randrange(-1, 4), 120],
    }
    chosen = random.choices([*pieces, *list(pieces)[-5:]], k=random.randrange(8))
    sink = [Term("atom", Var())] * random.randrange(2)
    goal = Term("format", *sink, "".join(chosen), [each for piece in chosen for each in pieces[piece]])
    return Term(",", Term("write", random.choice(["", "abc", "\n", "a\nb"])), goal)


@pytest.mark.parametrize(
    ("checked", "count"), [(False, 1500), pytest.param(True, 100, marks=pytest.mark.slow)]
)
@pytest.mark.parametrize("make_goal", [text_goal, output_goal, column_goal, operator_goal])
def test_shortcuts_agree_with_python(make_goal, checked, count):
    random, quick, slow = Random(count), Machine(checked=checked), Machine(shortcuts=False)
    for number in range(count):
        if number == count // 3:
            quick.with_units()
        if number == count // 2:
            for machine in (quick, slow):
                machine.outcome("op(200, xf, post), op(700, xfx, 'Op'), op(9, fy, f), op(0, yfx, mod)")
        goal = make_goal(random)
        assert quick.outcome(goal) == slow.outcome(goal), format_canonical(goal)
    assert quick.hosted.total() < 0.8 * slow.hosted.total()


def test_floats_are_written_as_python_writes_them():
    random, machine = Random(5), Machine()
    floats = [each for _ in range(20_000) if 0.01 <= abs(each := real(random)) < 1e15]
    item = Var()
    goal = Term("forall", Term("member", item, floats), Term("format", "~w ~3f~n", [item, item]))
    assert machine.outcome(goal)[0].splitlines() == [f"{each!r} {each:.3f}" for each in floats]
    assert machine.hosted["format"] < 10  # only when the draft is full


def test_common_cases_never_enter_python():
    machine = Machine()
    goal = """atom_concat(a, 1, A), atom_chars(A, [C|_]), char_type(C, alpha), sub_atom(A, 1, 1, _, D),
        atom_number(D, N), split_string("x, y", ",", " ", L), print(f(A-N, 'B')), format(" ~w~n", [L])"""
    assert machine.outcome(goal)[0] == "f(a1-1,'B') [x,y]\n"
    assert not machine.hosted


@pytest.mark.parametrize("goal", ["current_op(400, yfx, mod)", "with_output_to(atom('f(x)'), write(f(x)))"])
def test_a_lookup_or_a_plain_capture_never_enters_python(goal):
    machine = Machine()
    assert machine.outcome(goal)[1] != "[]" and not machine.hosted


def test_long_texts_never_enter_python():
    machine = Machine()
    goal = """\\+ \\+ ( numlist(1, 100000, L), atomic_list_concat(L, ', ', A), atom_codes(A, Cs),
        string_codes(S, Cs), split_string(S, ",", " ", Parts), length(Parts, N), string_length(S, Size),
        sub_atom(A, Before, _, _, '99999'), write(N-Size-Before) )"""
    text = ", ".join(map(str, range(1, 100001)))
    assert machine.outcome(goal)[0] == f"100000-{len(text)}-{text.index('99999')}"
    assert not machine.hosted


def test_letters_beyond_ascii_enter_python_once_a_block():
    machine = Machine()
    goal = "forall(between(1, 9, _), (char_type(é, alpha), upcase_atom(né, U), print(U-λ)))"
    assert machine.outcome(goal)[0] == "'NÉ'-λ" * 9
    assert machine.hosted.total() - machine.hosted["$standby"] == 2


def test_output_longer_than_the_draft_keeps_its_order():
    printed, _ = Machine().outcome("forall(between(1, 100000, N), (write(N), nl)), tab(300000), write(end)")
    assert printed == "".join(f"{n}\n" for n in range(1, 100001)) + " " * 300000 + "end"


@pytest.mark.parametrize(("term", "text"), [("f(X)", "f(S_1)"), ("[a|X]", "[a|S_1]")])
def test_a_cyclic_term_is_left_to_python(term, text):
    printed, error = Machine().outcome(f"X = {term}, write(X), atom_chars(_, X)")
    assert printed == f"@(S_1,[S_1={text}])" and "acyclic_term" in error


def test_kernels_and_python_share_atoms_through_growth_and_truncation():
    machine = Machine()
    atoms = machine.atoms
    machine.outcome("forall(between(1, 2, N), atom_concat(n, N, _))")
    before = atoms.count
    for _ in range(2):
        machine.outcome("forall(between(1, 20000, N), atom_concat(n, N, _))")
        cell = atoms.cell("n777")
        assert atoms.count == before + 19998
        assert atoms.by_number[cell >> 3] == "n777"
        assert (
            machine.outcome("atom_concat(fresh, ly, freshly), atom_concat(fresh, ly, X), X == freshly")[1]
            != "[]"
        )
        assert atoms.cells_of(["n777"]) == [cell]
        assert len(set(atoms.names[257:])) == atoms.count - 257
        atoms.truncate(before)


def test_explorers_keep_their_text_and_atoms_in_order_with_answers_and_changes(capsys):
    goal = """between(1, 3000, N), atom_concat(n, N, A), print(A-N), nl,
        ( N mod 7 =:= 0 -> flag(sevens, K, K + 1), writeln(K) ; true ), N mod 5 =:= 0"""
    for answer in Program().solve(goal, workers=2, grain=100):
        print("answer", answer["A"])
    expected = (
        f"n{n}-{n}\n" + f"{n // 7 - 1}\n" * (n % 7 == 0) + f"answer n{n}\n" * (n % 5 == 0)
        for n in range(1, 3001)
    )
    assert capsys.readouterr().out == "".join(expected)
