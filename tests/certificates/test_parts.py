"""The arithmetic under the rules."""

import random
from itertools import pairwise, permutations, product
from math import inf
from types import SimpleNamespace

import pytest

from makespan.verify.certificates.axioms import Axioms
from makespan.verify.certificates.bounds import Bounds, Fact, fact
from makespan.verify.certificates.calendars import Calendar
from makespan.verify.certificates.proof import _rules
from makespan.verify.certificates.shop import Shop
from makespan.verify.certificates.variables import Variables
from tests.certificates.worlds import capacity
from tests.general.instances import tiny
from tests.general.shops import shop, work
from tests.support import seeded


def test_a_fact_keeps_the_stronger_condition_and_adds_up_its_terms():
    conditions = [(0, 5), (2, 5), (0, 3), (2, 7)]
    terms = [(0, 2), (1, 3), (2, 1), (3, 1), (4, 1)]
    assert fact(conditions, terms) == Fact(((0, 5), (2, 7)), ((1, 1), (4, 1)), 1)


@pytest.mark.parametrize("high", [9, inf])
def test_a_bound_is_rounded_inwards(high):
    bounds = Bounds()
    x = bounds.add(0, high)
    bounds.apply(fact([], [(x, 2)], 3))
    assert (bounds.low[x], bounds.high(x)) == (2, high)


def test_one_step_at_least_is_the_last():
    given = Shop(shop([work(1), work(1)]))
    x = Variables(given, Bounds(), SimpleNamespace(keep=int), None, inf)
    assert Axioms(given, x).lasts(0) == Fact((), ((x("l", 0), 1), (x("l", 1), 1)), 1)


def test_only_public_methods_are_rules():
    assert _rules(type("Rules", (), {"from_": 1, "_helper": 2})) == {"from": 1}


def test_a_gap_is_the_shortest_way_between_two_modes():
    source = random.Random(0)
    for _ in range(25):
        setups = [[source.choice([0, 1, 3, 9, 12]) for _ in range(4)] for _ in range(4)]
        steps = [(source.randint(1, 6), family) for family in (0, 1, 2, 3, source.randrange(4))]
        given = Shop(shop(*(work(d, family=f) for d, f in steps), machines=[{"setups": setups}]))
        ways = [way for size in range(4) for way in permutations(steps, size)]
        for (i, first), (j, last) in permutations(enumerate(steps), 2):
            assert given.gap(i, j) == min(
                sum(duration for duration, _ in way)
                + sum(setups[a][b] for (_, a), (_, b) in pairwise([first, *way, last]))
                for way in ways
            )


def test_a_calendar_has_its_capacity_until_the_time_that_it_names():
    for problem in seeded(tiny, 60):
        for machine, time in product(problem.machines, range(20)):
            level, until = Calendar(machine.calendar, machine.repeat, machine.closed).at(time)
            assert {capacity(machine, t) for t in range(time, min(until, 30))} == {level}


def test_a_capacity_that_never_changes_lasts_for_ever():
    assert Calendar([(2, 3)], True).at(5) == Calendar([(1, 0), (2, 3)]).at(1) == (3, inf)
