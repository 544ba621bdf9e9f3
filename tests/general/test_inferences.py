"""`lcg` on problems that are large enough for it to reason, and too large for brute force.

The checker of certificates goes through each inference that a proof rests on.
"""

from functools import partial

import numpy as np
import pytest

import makespan
from makespan.heuristics.learning import layout
from makespan.heuristics.learning.engine import Engine
from makespan.heuristics.learning.model.encoding import Encoding
from tests.general.corners import job, step
from tests.project import instances as projects
from tests.support import certified, hold_against_brute_force, seeded


def contended(random, modes=1, breaks=False, pauses=False, setups=False):
    """Seven steps with windows, which are short of machines and of a crew."""

    def hours(level):
        levels = [level, random.randint(0, level), level, random.choice([0, level])]
        lengths = [random.randint(3, 7), random.randint(1, 3), random.randint(3, 7), 1]
        return {"calendar": list(zip(lengths, levels, strict=True))}

    def machine():
        matrix = [[random.choice([0, 1, 2, 4]) for _ in range(3)] for _ in range(3)]
        fields = hours(1) if breaks and random.random() < 0.6 else {}
        return fields | ({"setups": matrix, "family": 0} if setups else {})

    def mode():
        machine = random.choice([None, None, 0, 1] if not setups else [0, 1])
        return step(random.randint(1, 4), machine, demands=[random.randint(0, 3)])

    def work():
        return {
            "modes": [mode() for _ in range(random.randint(1, modes))],
            "resumable": pauses and random.random() < 0.6,
            "family": random.randrange(3) if setups else None,
        }

    def order(length):
        release, due = random.randint(0, 5), random.randint(4, 12)
        deadline = random.choice([None, release + random.randint(10, 20)])
        return job(*(work() for _ in range(length)), release=release, due=due, deadline=deadline)

    crew = hours(4) if breaks and random.random() < 0.6 else {"capacity": random.randint(3, 5)}
    objective = random.choice(["makespan", "makespan", "max-tardiness", "tardiness"])
    jobs = [order(length) for length in (2, 2, 1, 1, 1)]
    return makespan.General(jobs, [machine(), machine()], [crew], objective=objective)


def thrifty(random, steps=7):
    """Budgets in different units, each of which can be kept, but seldom all at once."""
    units = random.sample([1, 1, 3, 10], random.randint(2, 3))

    def mode():
        demands = [unit * random.randint(0, 4) for unit in units]
        return step(random.randint(0, 6), random.choice([None, 0]), demands=demands)

    jobs = [job({"modes": [mode() for _ in range(random.randint(1, 3))]}) for _ in range(steps)]
    budgets = [{"budget": unit * random.randint(3 * steps // 2, 2 * steps + 1)} for unit in units]
    return makespan.General(jobs, [{}], budgets)


FAMILIES = {
    "a crew": contended,
    "modes": partial(contended, modes=3),
    "breaks": partial(contended, breaks=True),
    "pauses": partial(contended, breaks=True, pauses=True),
    "pauses and modes": partial(contended, modes=2, breaks=True, pauses=True),
    "setups": partial(contended, modes=2, breaks=True, setups=True),
    "budgets": thrifty,
    "projects": lambda random: projects.crowded(random, 9),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_the_checker_accepts_its_proofs(family, tmp_path):
    for problem in seeded(FAMILIES[family], 25):
        assert certified(problem, tmp_path / "proof", time_limit=60).status != "feasible"


@pytest.mark.parametrize("oracle", ["cpsat", "milp"])
def test_the_oracles_agree_with_it(oracle):
    for family in FAMILIES.keys() - {"projects"}:
        for problem in seeded(FAMILIES[family], 2):
            ours, theirs = (makespan.solve(problem, method, 60, 1) for method in ("lcg", oracle))
            assert (ours.status, ours.objective) == (theirs.status, theirs.objective)


def test_the_sum_of_the_budgets_cuts_off_no_optimum():
    hold_against_brute_force(seeded(partial(thrifty, steps=3), 60), "lcg", exact=True)


def test_budgets_that_only_fail_together_are_certified_without_a_search(tmp_path):
    either = {"modes": [step(1, None, demands=[2, 0]), step(1, None, demands=[0, 20])]}
    problem = makespan.General([job(either)] * 40, [], [{"budget": 38}, {"budget": 380}])
    assert certified(problem, tmp_path / "proof", iterations=5).status == "infeasible"


def test_a_long_proof_is_accepted(tmp_path):
    (problem,) = makespan.generate("job-shop,n=10,m=10")
    assert certified(problem, tmp_path / "proof", time_limit=60).status == "optimal"


def test_an_overload_is_seen_without_trying_every_order():
    jobs = [job(step(2, None, demands=[1]), deadline=11) for _ in range(12)]
    problem = makespan.General(jobs, [], [{"capacity": 2}])
    assert makespan.solve(problem, "lcg", 60, 1, iterations=10).status == "infeasible"


def test_nogoods_from_another_search_save_work_and_cut_off_no_optimum(monkeypatch):
    def search(tables, target, nogoods=()):
        engine, found = Engine(tables), None
        engine.target, engine.core.shared_glue = target, 6
        engine.deliver(nogoods)
        while not (found or engine.is_refuted):
            found = engine.advance(10**6, 10**6)
        return engine

    monkeypatch.setattr(layout, "_FIRST_LEARNT", 5)  # so that they are thinned out, too
    conflicts = np.zeros(2, int)
    for problem in makespan.generate("job-shop,n=9,m=8,count=5"):
        best = makespan.solve(problem, "cpsat", 60, 1).bound
        tables = layout.Layout(Encoding(makespan.Model.of(problem).problem()))
        for target in (best, best - 1):
            alone = search(tables, target)
            helped = search(tables, target, alone.take_posted())
            assert alone.is_refuted == helped.is_refuted == (target < best)
        conflicts += alone.core.conflicts, helped.core.conflicts
    assert conflicts[1] < conflicts[0] / 2
