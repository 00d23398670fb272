from collections import Counter

DRAWS = "set_random(seed({})), between(1, 6000, _), X is {}"


def test_a_seed_decides_the_numbers(answers):
    first = answers(DRAWS.format(1, "random(1000) + random_float"))
    assert first == answers(DRAWS.format(1, "random(1000) + random_float"))
    assert first != answers(DRAWS.format(2, "random(1000) + random_float"))


def test_successive_throws_of_a_die_are_even_and_independent(answers):
    throws = answers(DRAWS.format(1, "random(6)"))
    pairs = Counter(zip(throws[::2], throws[1::2], strict=True))
    assert set(throws) == set(range(6))
    # 66.6 is the 99.9th percentile of chi-squared with 35 degrees of freedom.
    assert sum((count - 3000 / 36) ** 2 / (3000 / 36) for count in pairs.values()) < 66.6


def test_random_floats_fill_the_unit_interval(answers):
    tenths = Counter(int(10 * number) for number in answers(DRAWS.format(1, "random_float")))
    assert set(tenths) == set(range(10))
    assert min(tenths.values()) > 500
