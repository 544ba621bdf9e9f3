from itertools import combinations
from random import Random

import pytest

import makespan
from tests.single_machine.instances import KISE, MINE, partition, tight, tiny
from tests.support import hold_against_brute_force, optimum, seeded

PROBLEMS = [*seeded(tiny, 400), *seeded(tight, 150)]
THEOREMS = range(1, 6)


def with_theorems(*kept):
    return ",".join(["mine-bnb", *(f"theorem{k}=false" for k in THEOREMS if k not in kept)])


def test_the_papers_examples():
    rules = [makespan.solve(MINE, rule).objective for rule in ("spt", "lpt", "johnson", "mine-bnb")]
    assert rules == [40, 42, 40, 39]
    assert [makespan.solve(KISE, method).objective for method in ("schrage", "carlier")] == [53, 50]


@pytest.mark.parametrize("method", ["spt", "lpt", "johnson", "schrage"])
def test_a_rules_bound_is_true(method):
    hold_against_brute_force(PROBLEMS, method, exact=False)


@pytest.mark.parametrize(
    "method",
    [
        "auto",
        "carlier,mirror=false,windows=false",
        with_theorems(*THEOREMS),
        with_theorems(),
        *map(with_theorems, THEOREMS),
    ],
)
def test_exact_methods_match_brute_force(method):
    hold_against_brute_force(PROBLEMS, method, exact=True)


@pytest.mark.parametrize("method", ["cpsat", "milp"])
def test_the_oracles_match_brute_force(method):
    hold_against_brute_force(PROBLEMS[::8], method, exact=True)


@pytest.mark.parametrize(
    ("theorems", "jobs", "best"),
    [
        pytest.param((1, 3), [(0, 1, 1), (0, 2, 1)], 4, id="ties"),
        pytest.param((1,), [(7, 1, 5), (1, 5, 2), (0, 3, 2)], 13, id="step 7(iii)"),
        pytest.param((5,), [(0, 2, 1), (0, 2, 2), (1, 2, 0)], 6, id="step 11"),
        pytest.param((3,), [(1, 3, 1), (0, 1, 1)], 5, id="theorem 3"),
        pytest.param((2,), [(0, 9, 0), (1, 9, 5), (2, 9, 6)], 28, id="theorem 2(ii)"),
    ],
)
def test_the_misprints_are_mended(theorems, jobs, best):
    problem = makespan.SingleMachine(jobs)
    assert optimum(problem) == best
    for method in ("mine-bnb", with_theorems(*theorems)):
        result = makespan.solve(problem, method)
        assert (result.objective, result.bound) == (best, best)


def test_theorem_3_needs_every_other_tail_covered():
    problem = makespan.SingleMachine([(0, 3, 0), (0, 1, 0), (1, 1, 2)])
    assert makespan.solve(problem, with_theorems(3)).objective == optimum(problem) == 5


@pytest.mark.parametrize("theorem", THEOREMS)
def test_each_theorem_cuts_orders_unless_it_is_switched_off(theorem):
    runs = [makespan.solve(problem, with_theorems(theorem)).stats for problem in PROBLEMS[:200]]
    cutting = [k for k in THEOREMS if any(stats[f"cut_by_theorem{k}"] for stats in runs)]
    assert cutting == [theorem]


def test_schrages_bound_is_the_best_over_all_subsets():
    for problem in PROBLEMS[:150]:
        held = [job for job in problem.jobs if job[1]]
        subsets = (s for size in range(len(held)) for s in combinations(held, size + 1))
        bounds = [
            min(job[0] for job in s) + sum(job[1] for job in s) + min(job[2] for job in s)
            for s in subsets
        ]
        assert makespan.solve(problem, "schrage").bound == max([*bounds, *map(sum, problem.jobs)])


@pytest.mark.parametrize("workers", [1, 2])
def test_carlier_agrees_with_cpsat_where_it_has_to_branch(workers):
    problems = seeded(lambda random: tight(random, 40), 12)
    results = [makespan.solve(problem, "carlier", 60, workers) for problem in problems]
    assert [r.bound for r in results] == [makespan.solve(p, "cpsat").objective for p in problems]
    assert all(result.status == "optimal" for result in results)
    assert max(result.stats["nodes"] for result in results) > 5


def test_windows_prove_only_what_the_plain_search_does():
    for problem in seeded(lambda random: tight(random, 400), 6):
        plain = makespan.solve(problem, "carlier,windows=false", 60, 1, iterations=5000)
        mended = makespan.solve(problem, "carlier,mirror=false", 60, 1, iterations=50_000)
        assert mended.bound <= plain.objective
        assert plain.bound <= mended.objective


@pytest.mark.parametrize("method", ["carlier", "mine-bnb"])
def test_a_search_that_cannot_finish_claims_no_proof(method):
    result = makespan.solve(partition(Random(0), 40), method, 60, 1, iterations=3000)
    assert result.status == "feasible"
    assert result.bound < result.objective
