from random import Random

import pytest

import makespan
from makespan.heuristics.job_shop.proof import Proof
from makespan.heuristics.job_shop.shop import shop_of
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.job_shop.instances import shop, tangled, tiny
from tests.support import hold_against_brute_force, optimum, seeded

PROBLEMS = [*seeded(tiny, 150), *seeded(lambda random: shop(random, 3, 3), 40)]


def proved_from_a_poor_schedule(problem, workers=1):
    """So that the tree must find the optimum itself, and a rule that cuts too much shows."""
    run, durations = Run(Limits.checked(60, workers, 0, None, None)), problem.step_duration
    run.offer(durations.sum(), lambda: problem.schedule(durations.cumsum() - durations))
    run.prove(max(sum(step.duration for step in route) for route in problem.jobs))
    proof = None
    while not run.solved:
        proof = proof or Proof(problem, run, shop_of(problem))
        proof.advance()
    assert makespan.check(problem, run.schedule).objective == run.bound
    return run.bound


@pytest.mark.parametrize("method", ["bnb", "yamamoto-bnb"])
def test_exact_methods_match_brute_force(method):
    hold_against_brute_force(PROBLEMS, method, exact=True)


@pytest.mark.parametrize("method", ["order-pairs", "order-pairs,rule=c", "shifting-bottleneck"])
def test_heuristics_say_nothing_false(method):
    hold_against_brute_force(PROBLEMS, method, exact=False)


def test_the_tree_alone_matches_brute_force():
    assert list(map(proved_from_a_poor_schedule, PROBLEMS)) == list(map(optimum, PROBLEMS))


@pytest.mark.parametrize("workers", [1, 2])
def test_edge_finding_keeps_the_optimum_of_larger_shops(workers):
    def larger(random):
        return shop(random, 7, 6) if random.random() < 0.5 else tangled(random, 5, 6, 4)

    for problem in seeded(larger, 30, seed=workers):
        best = makespan.solve(problem, "cpsat", 60, 1).objective
        assert proved_from_a_poor_schedule(problem, workers) == best


def test_yamamotos_machine_bound_keeps_the_optimum_of_larger_shops():
    for problem in seeded(lambda random: shop(random, 5, 4), 25):
        assert makespan.solve(problem, "yamamoto-bnb").bound == makespan.solve(problem).objective


def test_shifting_bottleneck_closes_no_cycle_and_beats_a_dispatching_rule():
    problems = [*seeded(tangled, 10), shop(Random(1), 10, 10)]
    shifted, dispatched = (
        sum(makespan.solve(problem, method).objective for problem in problems)
        for method in ("shifting-bottleneck", "giffler-thompson")
    )
    assert shifted < dispatched


def test_the_machine_bound_counts_from_a_third_step_that_began_first():
    """With equation 7.5 as printed, the search ends at 21."""
    problem = makespan.JobShop([[(2, 4), (1, 1), (0, 9)], [(2, 4), (0, 4), (1, 4)], [(1, 9)]])
    assert makespan.solve(problem, "yamamoto-bnb").objective == optimum(problem) == 19
