"""No rule may say anything that a valid schedule refutes."""

import random
from collections import Counter
from contextlib import suppress
from itertools import product

import pytest

from makespan.verify.certificates.axioms import Axioms
from makespan.verify.certificates.horizon import least_horizon
from makespan.verify.certificates.overloads import Overloads
from makespan.verify.certificates.proof import _AXIOMS, _parameters
from makespan.verify.certificates.shop import Shop
from makespan.verify.certificates.text import Rejected
from tests.certificates.worlds import worlds
from tests.general.instances import tiny
from tests.support import optimum, seeded


@pytest.fixture
def many_worlds():
    source = random.Random(1)
    return [world for problem in seeded(tiny, 150) for world in worlds(problem, source)]


def choices(shop, name):
    if name == "name":
        steps = range(len(shop.steps))
        values = [("v", [i, *range(3, 3 - len(shop.steps[i].modes), -1)]) for i in steps]
        return values + [("b", list(numbers)) for numbers in product(steps, steps, [0, 2])]
    fixed = {"sign": [1, -1], "supply": list(shop.supplies)}
    return fixed[name] if name in fixed else range(len(getattr(shop, f"{name}s")))


def test_every_fact_about_the_problem_holds(many_worlds):
    seen = Counter()
    for world, (name, rule) in product(many_worlds, _AXIOMS.items()):
        axioms = Axioms(world.shop, world.variables)
        for arguments in product(*(choices(world.shop, p) for p in _parameters(rule)[0])):
            with suppress(Rejected):
                assert world.meets(rule(axioms, *arguments)), (name, arguments, world.problem)
                seen[name] += 1
    assert min(seen[name] for name in _AXIOMS) >= 10
    for world in many_worlds:
        assert all(world.value(x) >= low for x, low in enumerate(world.bounds.low))


def test_the_objective_is_met_exactly(many_worlds):
    for world in many_worlds:
        fact = Axioms(world.shop, world.variables).objective()
        assert sum(factor * world.value(x) for x, factor in fact.terms) == fact.least


def test_no_overload_is_found_around_a_valid_schedule(many_worlds):
    source = random.Random(2)
    for world in many_worlds:
        shop, x = world.shop, world.variables
        rules, axioms = Overloads(shop, x, world.bounds), Axioms(shop, x)
        steps, modes = range(len(shop.steps)), range(len(shop.modes))
        pairs = [pair for pair in product(modes, modes) if shop.can_follow(*pair)]
        orders = {(i, j): axioms.before(("b", [i, j, 0]), 1) for i, j in product(steps, steps)}
        for names in ([("n", *pair) for pair in pairs], [("m", k) for k in modes]):
            for name in names:
                x(*name)
        for slack in ([0], [0, 0, 1, 3]):
            for y in range(len(world.bounds.low)):
                world.bounds.raise_to(y, world.value(y) - source.choice(slack))
            for supply, begin in product(shop.supplies, range(10)):
                window = supply, begin, begin + source.choice([1, 1, 2, 5, 9])
                assert not rules.energy(*window, *steps)
                assert not rules.load(*window, *source.sample(steps, source.randint(1, 2)))
            for mode in modes:
                with suppress(Rejected):
                    assert not rules.start(mode)
                    assert not rules.pause(mode)
            for first, second in pairs:
                order = orders[shop.modes[first].step, shop.modes[second].step]
                assert not rules.setup(first, second, order)
            world.bounds.take_back()


def test_the_horizon_cuts_no_optimum():
    for problem in seeded(tiny, 60):
        document, horizon = problem.to_dict(), least_horizon(Shop(problem))
        for job in document["jobs"]:
            job["deadline"] = min(horizon, job.get("deadline", horizon))
        assert optimum(type(problem).from_dict(document)) == optimum(problem)
