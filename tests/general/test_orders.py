"""The searches for lines: flows, stages and parallel machines."""

import random

import numpy as np
import pytest

import makespan
from makespan.heuristics.general import orders
from makespan.heuristics.general.orders import beam, flow
from makespan.heuristics.general.orders.line import line_of
from makespan.heuristics.general.orders.prices import prices_of
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.general.instances import tiny
from tests.support import halfway, optimum, seeded

SUMS = ["makespan", "tardiness", "tardy-jobs", "flow-time", "setup-time", "cost"]


def line(random, jobs, widths, terms=SUMS, setups=False, releases=False, wait=None, **rules):
    times = [1, 1, 2, 3, 7] + [0] * (not setups and max(widths) == 1)
    first = np.cumsum([0, *widths]).tolist()

    def machine():
        matrix = [[random.choice([0, 0, 1, 2, 9]) for _ in range(3)] for _ in range(3)]
        fields = {"setups": random.choice([matrix, 2]), "family": random.choice([None, 1])}
        return fields if setups else {}

    def step(stage):
        machines = random.sample(range(*first[stage : stage + 2]), random.randint(1, widths[stage]))
        modes = [{"machine": k, "duration": random.choice(times), "cost": 2} for k in machines]
        return {"modes": modes, "family": random.choice([None, 0, 1, 2])}

    def job():
        return {
            "steps": [step(stage) for stage in range(len(widths))],
            "release": random.randint(0, 2 * jobs) * releases,
            "due": random.randint(-1, 2 * jobs),
            "weight": random.randint(0, 3),
            "max_wait": wait,
        }

    chosen = random.sample(terms, random.randint(1, min(3, len(terms))))
    return makespan.General(
        [job() for _ in range(jobs)],
        [machine() for _ in range(sum(widths))],
        objective={term: random.randint(1, 3) for term in chosen},
        **rules,
    )


def searched(problem, initial=None, **limits):
    """A run whose objective the checker has confirmed."""
    run = Run(Limits(**{"seconds": 60, "iterations": 300, **limits}))
    if initial is not None:
        run.offer(makespan.check(problem, initial).objective, lambda: initial)
    assert orders.suits(problem), problem.to_dict()
    orders.solve(problem, run)
    assert makespan.check(problem, run.schedule).objective == run.objective, problem.to_dict()
    return run


SHAPES = {
    "one machine": {"widths": [1], "setups": True, "releases": True},
    "tour": {"widths": [1], "setups": True, "terms": ["makespan", "setup-time"]},
    "sums": {"widths": [1, 1], "releases": True, "permutation": True},
    "sums with setups": {"widths": [1, 1], "setups": True, "permutation": True},
    "makespan with setups": {
        "widths": [1, 1],
        "terms": ["makespan"],
        "setups": True,
        "releases": True,
        "permutation": True,
    },
    "no wait": {"widths": [1, 1], "setups": True, "releases": True, "wait": 0},
    "no-wait tour": {"widths": [1, 1], "terms": ["makespan"], "setups": True, "wait": 0},
    "loads": {"widths": [3], "terms": ["makespan"]},
}
STAGES = {
    "stages": {"widths": [2, 3], "terms": SUMS[:-1], "setups": True, "releases": True},
    "stages both ways": {"widths": [3, 3, 3], "terms": ["makespan"]},
    "passing": {"widths": [1, 1, 1]},
}
ALL = SHAPES | STAGES


@pytest.mark.parametrize("shape", SHAPES)
def test_tiny_lines_get_their_optimum(shape):
    most = 4 if len(SHAPES[shape]["widths"]) == 1 else 3
    for problem in seeded(lambda r: line(r, r.randint(2, most), **SHAPES[shape]), 8):
        assert searched(problem).objective == optimum(problem), problem.to_dict()


@pytest.mark.parametrize("shape", ALL)
def test_longer_lines_improve_and_repeat(shape):
    problem = line(random.Random(4), 70, **{"terms": ["flow-time"], **ALL[shape]})
    first, second, hasty = searched(problem), searched(problem), searched(problem, seconds=0)
    assert first.schedule == second.schedule
    assert first.objective < hasty.objective
    assert 0 < first.iterations <= 300
    target = halfway(first.objective, hasty.objective)
    assert searched(problem, workers=2, iterations=None, target=target).objective <= target
    assert searched(problem, first.schedule, iterations=1).objective <= first.objective


def test_the_search_goes_on_from_the_initial_schedule():
    problem = line(random.Random(2), 60, [1], terms=["tardiness"], setups=True)
    good = searched(problem, iterations=40)
    fresh = searched(problem, iterations=30, seed=1)
    continued = searched(problem, good.schedule, iterations=30, seed=1)
    assert continued.objective < good.objective
    assert continued.objective < fresh.objective


def test_the_search_stops_at_its_target():
    problem = line(random.Random(3), 30, [1], terms=["flow-time"], setups=True)
    target = searched(problem, iterations=20).objective
    run = searched(problem, iterations=10**9, target=target)
    assert run.objective <= target
    assert run.iterations < 10**7


def test_whatever_suits_gets_a_valid_schedule():
    problems = seeded(lambda r: tiny(r, share=0.15), 1500)
    suited = [problem for problem in problems if orders.suits(problem)]
    assert len(suited) > 20
    for problem in suited:
        assert searched(problem, iterations=20).objective >= optimum(problem)


@pytest.mark.parametrize(
    "change",
    [
        lambda d: d["jobs"][0].update(deadline=90),
        lambda d: d["jobs"][0].update(max_wait=0),
        lambda d: d["jobs"][0].update(order="any"),
        lambda d: d["jobs"][0]["steps"].reverse(),
        lambda d: d["jobs"][0]["steps"].pop(),
        lambda d: d["jobs"][0]["steps"][1].update(earliest=50),
        lambda d: d["machines"][0].update(closed=[[1, 2]]),
        lambda d: d.update(lags=[{"from": [0, 0], "to": [1, 0]}]),
        lambda d: d.update(objective="earliness"),
        lambda d: d.update(objective={"flow-time": 10**9}) or d["jobs"][0].update(weight=10**9),
    ],
)
def test_other_rules_do_not_suit(change):
    document = line(random.Random(0), 3, [1, 1], permutation=True).to_dict()
    assert orders.suits(makespan.General.from_dict(document))
    change(document)
    assert not orders.suits(makespan.General.from_dict(document))


def flows(random, jobs):
    problem = line(random, jobs, [1, 1, 1], releases=True, permutation=True)
    return flow.flow_of(line_of(problem))


def cost(shop, order):
    return flow.retime(shop, flow.new_tables(shop), np.array(order, np.uint32), 0)


def beamed(shop, width):
    order = np.arange(len(shop.times), dtype=np.uint32)
    prices = prices_of(shop, order, np.random.default_rng(0))
    return beam.search(shop, prices, width, Run(Limits(seconds=60)))


def test_a_beam_of_any_width_places_every_job_once():
    for shop in seeded(lambda r: flows(r, r.choice([2, 5, 32, 33, 70])), 12):
        for width in (1, 7, 60):
            assert sorted(beamed(shop, width)) == list(range(len(shop.times)))


def test_a_wider_beam_finds_better_orders():
    shops = seeded(lambda r: flows(r, 40), 8)
    narrow, wide = (sum(cost(shop, beamed(shop, width)) for shop in shops) for width in (1, 100))
    assert wide < narrow < sum(cost(shop, range(40)) for shop in shops)
