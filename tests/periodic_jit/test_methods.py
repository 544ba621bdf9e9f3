from random import Random

import pytest

import makespan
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


def test_two_workers_balance_several_machines():
    problem = instance(Random(1), 120, machines=5)
    assert makespan.solve(problem, "flow-search", 60, 2).status == "optimal"
    assert makespan.solve(problem, "flow").status == "feasible"


@pytest.mark.parametrize(
    "method", ["auto", "greedy", "flow", "flow-search", "bnb", "cpsat", "milp"]
)
def test_one_job_that_spans_periods_on_many_machines(method):
    assert makespan.solve(makespan.PeriodicJit([(12, 3)], 5, machines=4), method).objective == 3
