"""Chiba and Hiraishi's flow, against their own graph and their three guarantees."""

from itertools import permutations

import networkx
import numpy as np

import makespan
from tests.periodic_jit.instances import instance
from tests.support import optimum, seeded


def gaps(problem):
    jobs, setups = problem.jobs, problem.setups.tolist()
    return {
        (j, k): max(0, -((jobs[k][1] - jobs[j][1] - setups[j][k] - jobs[k][0]) // problem.period))
        for j, k in permutations(range(problem.num_jobs), 2)
    }


def least_cost(problem):
    """The periods of a least-cost flow on the graph of section 4."""
    g, machines, graph = gaps(problem), problem.num_machines, networkx.DiGraph()
    reward = 1 + 2 * max(g.values())
    graph.add_nodes_from([("s", {"demand": -machines}), ("t", {"demand": machines})])
    for job in range(problem.num_jobs):
        a, b = ("a", job), ("b", job)
        graph.add_weighted_edges_from([("s", a, 0), (a, b, -reward), (b, "t", 0)], capacity=1)
    graph.add_weighted_edges_from(((("b", j), ("a", k), g[j, k]) for j, k in g), capacity=1)
    return machines + networkx.min_cost_flow_cost(graph) + reward * problem.num_jobs


def small(random):
    return instance(random, random.randint(2, 7), setup=random.choice([0, 3, 20, 60]))


def test_the_papers_examples():
    jobs = zip([5, 2, 5, 2, 1, 7], [7, 10, 16, 3, 5, 13], strict=True)
    first = makespan.PeriodicJit(list(jobs), 17)
    assert [makespan.solve(first, method).objective for method in ("greedy", "flow")] == [3, 2]
    second = makespan.PeriodicJit([(2, 2), (2, 6), (3, 4), (2, 8)], 8, 1)
    assert makespan.solve(second, "flow").objective == optimum(second) == 2


def test_the_flow_costs_what_networkx_finds():
    def mid_sized(random):
        jobs, setup = random.randint(4, 30), random.choice([3, 20, 5000])
        return instance(random, jobs, random.choice([1, 1, 2, 3]), setup=setup)

    for problem in seeded(mid_sized, 40):
        assert makespan.solve(problem, "flow").stats["flow_periods"] == least_cost(problem)


def test_a_flow_without_a_cycle_is_optimal():
    results = [makespan.solve(problem, "flow") for problem in seeded(small, 100)]
    assert all(result.status == "optimal" for result in results if not result.stats["cycles"])
    assert {bool(result.stats["cycles"]) for result in results} == {False, True}


def test_lemma_2_bounds_the_excess():
    excesses = []
    for problem in seeded(small, 300):
        g, jobs = gaps(problem), range(problem.num_jobs)
        leaving = [np.ptp([g[j, k] for k in jobs if k != j]) for j in jobs]
        entering = [np.ptp([g[j, k] for j in jobs if k != j]) for k in jobs]
        delta = max(min(leaving[j], entering[k]) for j, k in g)
        excesses.append(makespan.solve(problem, "flow").objective - optimum(problem))
        assert excesses[-1] <= delta * ((problem.num_jobs - 1) // 2)
    assert any(excesses)


def test_the_ratio_is_under_one_and_a_half_if_every_gap_is_1_or_2():
    def made(random):
        size = random.randint(2, 7)
        setups = [[random.choice([0, 1, 1]) for _ in range(size)] for _ in range(size)]
        return makespan.PeriodicJit([(1, 1)] * size, 1, setups)

    for problem in seeded(made, 150):
        assert set(gaps(problem).values()) <= {1, 2}
        assert makespan.solve(problem, "flow").objective < 1.5 * optimum(problem)


def test_the_flow_is_optimal_if_every_gap_is_0_or_1():
    for problem in seeded(lambda random: instance(random, random.randint(2, 7), setup=0), 150):
        assert set(gaps(problem).values()) <= {0, 1}
        assert makespan.solve(problem, "flow").objective == optimum(problem)
