from itertools import combinations
from random import Random

import numpy as np
import pytest

import makespan
from makespan.heuristics.job_shop import graph, tabu
from makespan.heuristics.job_shop.bound import machine_bounds
from makespan.heuristics.job_shop.dispatch import dispatch
from makespan.heuristics.job_shop.distance import distance, sequences
from makespan.heuristics.job_shop.shop import finish_times, mirrored, shop_of
from makespan.heuristics.rng import new_rng
from tests.job_shop.instances import shop, tangled, tiny
from tests.support import hold_against_brute_force, optimum, seeded

TINY = seeded(tiny, 150)
RULES = ["mwkr", "lwkr", "mopnr", "spt", "lpt", "fcfs", "random"]
MSXF = [
    f"msxf-ga,steps=20,{option}"
    for option in (
        "variant=L",
        "variant=R",
        "variant=LR",
        "variant=LRX",
        "neighbourhood=semi-active",
    )
]


def random_order(kernel_shop, seed):
    return dispatch(kernel_shop, np.random.default_rng(seed).permutation(kernel_shop.size))


@pytest.mark.parametrize("method", ["tabu-ga", *MSXF])
def test_searches_reach_the_optimum_of_tiny_shops(method):
    hold_against_brute_force(TINY, method, exact=False, iterations=400)
    for problem in TINY:
        result = makespan.solve(problem, method, workers=1, iterations=400)
        assert result.objective == optimum(problem)


@pytest.mark.parametrize("rule", RULES)
def test_giffler_thompson_schedules_are_active(rule):
    for problem in [*TINY[:40], *seeded(tangled, 3)]:
        rows = makespan.solve(problem, f"giffler-thompson,rule={rule}").schedule
        ends = {(row.job, row.step): row.end for row in rows}
        for row in rows:
            others = [o for o in rows if o.machine == row.machine and o != row and o.end > o.start]
            for start in range(ends.get((row.job, row.step - 1), 0), row.start):
                end = start + row.end - row.start
                assert any(o.start < end and start < o.end for o in others), (row, start)


@pytest.mark.parametrize(
    ("rule", "first"), [("mwkr", 0), ("lwkr", 3), ("mopnr", 1), ("spt", 2), ("lpt", 3)]
)
def test_each_rule_picks_its_own_job(rule, first):
    routes = [[(0, 3), (1, 20)], [(0, 3), (2, 1), (2, 1), (2, 1)], [(0, 2), (3, 9)], [(0, 4)]]
    rows = makespan.solve(makespan.JobShop(routes), f"giffler-thompson,rule={rule}").schedule
    assert [row.job for row in rows if row.start == 0] == [first]


def test_random_active_schedules_include_an_optimal_one():
    for problem in TINY[:60]:
        result = makespan.solve(problem, "giffler-thompson,rule=random", iterations=300)
        assert result.objective == optimum(problem)


def test_the_machine_bound_is_the_best_over_all_subsets():
    for problem in TINY:
        on_machine = {machine: [] for machine in problem.machines}
        for route in problem.jobs:
            times = [step.duration for step in route]
            for k, (machine, duration) in enumerate(route):
                if duration:
                    on_machine[machine].append((sum(times[:k]), duration, sum(times[k + 1 :])))
        expected = [
            max(
                (
                    min(s[0] for s in subset)
                    + sum(s[1] for s in subset)
                    + min(s[2] for s in subset)
                    for size in range(1, len(steps) + 1)
                    for subset in combinations(steps, size)
                ),
                default=0,
            )
            for steps in on_machine.values()
        ]
        assert machine_bounds(shop_of(problem)).tolist() == expected


def test_the_distance_counts_pairs_in_different_order():
    kernel_shop = shop_of(tangled(Random(1)))
    one, other = random_order(kernel_shop, 1), random_order(kernel_shop, 2)
    place = np.argsort(other)
    expected = sum(
        kernel_shop.machine[a] == kernel_shop.machine[b] and place[a] > place[b]
        for a, b in combinations(one, 2)
    )
    assert distance(sequences(kernel_shop, one), sequences(kernel_shop, other)) == expected > 0


@pytest.mark.parametrize("seed", range(5))
def test_moves_keep_the_order_topological_and_the_times_exact(seed):
    kernel_shop = shop_of(tangled(Random(seed)) if seed else shop(Random(0), 10, 6))
    state, memory = graph.new_graph(kernel_shop), tabu.new_tabu(kernel_shop, new_rng(seed))
    graph.load(kernel_shop, state, random_order(kernel_shop, seed))
    tabu.restart(memory, state, 10**6, 0)
    for _ in range(300):
        tabu.search(state, memory, kernel_shop.first_steps, 1)
        backwards = state.order[::-1].copy()
        assert sorted(state.order) == list(range(kernel_shop.size))
        assert (state.finish == finish_times(kernel_shop, state.order)).all()
        assert (state.tail == finish_times(mirrored(kernel_shop), backwards)).all()


@pytest.mark.parametrize(
    ("method", "iterations"), [("tabu-ga", 200_000), ("msxf-ga,steps=100", 30_000)]
)
def test_searches_find_the_proved_optimum_of_a_mid_sized_shop(method, iterations):
    problem = shop(Random(3), 8, 8)
    proof = makespan.solve(problem, "cpsat", time_limit=60)
    result = makespan.solve(problem, method, None, 1, iterations=iterations, target=proof.bound)
    assert result.objective == proof.objective == proof.bound


@pytest.mark.parametrize("method", ["auto", "tabu-ga", "msxf-ga,steps=30", "giffler-thompson"])
def test_a_seed_and_an_iteration_limit_repeat_a_run(method):
    problem = shop(Random(4), 15, 15)
    iterations = {"msxf": 1500, "giff": 5}.get(method[:4], 30_000)
    first, again, other = (
        makespan.solve(problem, method, 60, 1, seed, iterations=iterations) for seed in (1, 1, 2)
    )
    assert first.schedule == again.schedule
    assert first.schedule != other.schedule or method == "giffler-thompson"


@pytest.mark.parametrize("method", ["tabu-ga", "msxf-ga", "giffler-thompson"])
def test_huge_times_stay_exact(method):
    small, large = (shop(Random(5), 4, 3, unit) for unit in (1, 2**43 + 1))
    found = [
        makespan.solve(p, method, workers=1, iterations=3000).objective for p in (small, large)
    ]
    assert found[1] == found[0] * (2**43 + 1)


@pytest.mark.parametrize("method", ["tabu-ga", "msxf-ga"])
def test_two_workers_share_one_search(method):
    problem = shop(Random(6), 12, 12)
    greedy = makespan.solve(problem, "giffler-thompson")
    result = makespan.solve(problem, method, 60, 2, iterations=30_000, initial=greedy)
    assert result.objective < greedy.objective
