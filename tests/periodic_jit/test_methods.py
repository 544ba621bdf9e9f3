from itertools import permutations
from random import Random

import networkx
import numpy as np
import pytest

import makespan
from makespan.heuristics.periodic_jit.assignment import least_cost_flow
from makespan.heuristics.periodic_jit.joining import joined_bound, least_arborescence
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.periodic_jit.instances import families, instance, tiny
from tests.support import hold_against_brute_force, optimum, seeded

PROBLEMS = [
    *seeded(tiny, 300),
    *seeded(lambda random: families(random, 6, random.choice([1, 1, 2, 3])), 100),
]


@pytest.mark.parametrize("method", ["auto", "bnb"])
def test_exact_methods_match_brute_force(method):
    hold_against_brute_force(PROBLEMS, method, exact=True)


@pytest.mark.parametrize("method", ["cpsat", "milp"])
def test_the_oracles_match_brute_force(method):
    hold_against_brute_force(PROBLEMS[::7], method, exact=True)


@pytest.mark.parametrize("method", ["greedy", "flow", "flow-search"])
def test_heuristics_say_nothing_false(method):
    hold_against_brute_force(PROBLEMS, method, exact=False, iterations=100)


def test_flow_search_reaches_the_optimum():
    for problem in PROBLEMS:
        best = optimum(problem)
        assert makespan.solve(problem, "flow-search", 60, 1, target=best).objective == best


@pytest.mark.parametrize("machines", [1, 2])
def test_bnb_agrees_with_cpsat_where_the_flows_bound_falls_short(machines):
    problems = seeded(lambda random: families(random, 9, machines), 8)
    proofs = [makespan.solve(problem, "bnb", 60) for problem in problems]
    assert [r.bound for r in proofs] == [makespan.solve(p, "cpsat", 60).objective for p in problems]
    assert any(proof.bound > makespan.solve(proof.problem, "flow").bound for proof in proofs)


def test_the_cost_of_joining_raises_the_bound_but_never_past_the_optimum():
    raised = 0
    for problem in PROBLEMS:
        run = Run(Limits.checked(60, 1, 0, None, None))
        bound = joined_bound(least_cost_flow(problem, run))
        assert run.bound <= bound <= optimum(problem)
        raised += bound > run.bound
    assert raised > 20


def test_the_arborescence_costs_what_networkx_finds():
    random = np.random.default_rng(0)
    for size in [*range(2, 12)] * 5:
        costs = random.integers(0, random.choice([3, 50]), (size, size))
        graph = networkx.DiGraph()
        arcs = permutations(range(size), 2)
        graph.add_weighted_edges_from((a, b, costs[a, b]) for a, b in arcs if b)
        expected = networkx.minimum_spanning_arborescence(graph).size("weight")
        assert least_arborescence(costs) == expected


def test_two_workers_balance_several_machines():
    problem = instance(Random(1), 120, machines=5)
    assert makespan.solve(problem, "flow-search", 60, 2).status == "optimal"
    assert makespan.solve(problem, "flow").status == "feasible"


@pytest.mark.parametrize(
    "method", ["auto", "greedy", "flow", "flow-search", "bnb", "cpsat", "milp"]
)
def test_one_job_that_spans_periods_on_many_machines(method):
    assert makespan.solve(makespan.PeriodicJit([(12, 3)], 5, machines=4), method).objective == 3


@pytest.mark.parametrize("method", ["bnb", "flow", "flow-search"])
def test_machines_times_periods_may_pass_64_bits(method):
    longest, machines = 2**53 - 5000, 1030
    jobs = [{"duration": duration, "due": 1} for duration in [longest] + [1] * machines]
    problem = makespan.PeriodicJit.from_dict(
        {"period": 1, "machines": machines, "setups": 0, "jobs": jobs}
    )
    result = makespan.solve(problem, method, 60, 1, iterations=5000)
    assert result.bound <= longest <= result.objective
