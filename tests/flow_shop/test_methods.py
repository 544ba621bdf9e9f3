from fractions import Fraction
from itertools import permutations
from random import Random

import pytest

import makespan
from makespan.heuristics.flow_shop.beam import beam_search
from makespan.heuristics.flow_shop.bnb import Proof
from makespan.heuristics.flow_shop.incumbent import Incumbent
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.flow_shop.instances import shop, tiny
from tests.support import hold_against_brute_force, optimum, seeded

PROBLEMS = [*seeded(tiny, 250), *seeded(lambda random: shop(random, 7, random.randint(3, 5)), 40)]


def ends(problem, order):
    front = [0] * problem.num_machines
    for job in order:
        for machine, duration in enumerate(problem.jobs[job]):
            front[machine] = max(front[machine], front[machine - 1] if machine else 0) + duration
    return front


@pytest.mark.parametrize(
    "method", ["auto", "bnb", *(f"kise-bnb,variant={v}" for v in ("A", "A1", "A2", "A3"))]
)
def test_exact_methods_match_brute_force(method):
    hold_against_brute_force(PROBLEMS, method, exact=True)


@pytest.mark.parametrize("method", ["cpsat", "milp"])
def test_the_oracles_match_brute_force(method):
    hold_against_brute_force(PROBLEMS[:50], method, exact=True)


@pytest.mark.parametrize("method", ["fuzzy", "neh", "iterated-greedy", "kise-bnb,variant=A*"])
def test_heuristics_say_nothing_false(method):
    hold_against_brute_force(PROBLEMS, method, exact=False, iterations=200)


@pytest.mark.parametrize("nodes", [3, 10**6])
def test_the_tree_alone_finds_the_optimum_and_bounds_it_on_the_way(nodes):
    for problem in PROBLEMS:
        run = Run(Limits.checked(60, 1, 0, None, None))
        proof = Proof(Incumbent(problem, run))
        while not run.solved:
            proof.advance(run.phase(iterations=nodes))
            assert run.bound <= optimum(problem)
        assert run.objective == optimum(problem)


def test_a_beam_as_wide_as_the_tree_finds_the_optimum():
    for problem in PROBLEMS[::5]:
        run = Run(Limits.checked(60, 1, 0, None, None))
        beam_search(Incumbent(problem, run), run, 5040, 0.1, 0.3)
        assert run.bound <= run.objective == optimum(problem)


def test_johnson_is_optimal_on_two_machines_and_declines_three():
    pairs = [problem for problem in PROBLEMS if problem.num_machines <= 2]
    hold_against_brute_force(pairs, "johnson", exact=True)
    result = makespan.solve(shop(Random(0), 4, 3), "johnson")
    assert result.status == "unknown"
    assert "for two machines, and this shop has 3" in result.note


def test_a_star_is_within_one_percent():
    results = [makespan.solve(problem, "kise-bnb,variant=A*") for problem in PROBLEMS[-40:]]
    assert all(100 * result.objective <= 101 * result.bound for result in results)
    assert any(result.status == "feasible" for result in results)


def test_fuzzy_follows_the_papers_memberships():
    def order_for(problem, alpha):
        order, left = [], list(range(problem.num_jobs))
        while len(left) > 1:
            d = {}
            for i, j in permutations(left, 2):
                one, other = ends(problem, [*order, i, j]), ends(problem, [*order, j, i])
                d[i, j] = alpha * (one[1] - other[1]) + (1 - alpha) * (one[2] - other[2])
            d_max = max(d.values()) or 1
            mu = {i: [(1 - d[i, j] / d_max) / 2 for j in left if j != i] for i in left}
            ranks = {i: (min(row), sum(x > 0 for x in row), sum(row)) for i, row in mu.items()}
            order.append(max(left, key=ranks.get))
            left.remove(order[-1])
        return order + left

    for problem in seeded(lambda random: shop(random, 7, 3), 15):
        orders = [order_for(problem, Fraction(fifths, 5)) for fifths in (0, 2, 4)]
        expected = min(ends(problem, order)[-1] for order in orders)
        assert makespan.solve(problem, "fuzzy").objective == expected


def test_neh_inserts_each_job_at_its_first_best_place():
    problem, order = shop(Random(1), 15, 6), []
    for job in sorted(range(15), key=lambda job: -sum(problem.jobs[job])):
        tries = ([*order[:at], job, *order[at:]] for at in range(len(order) + 1))
        order = min(tries, key=lambda tried: ends(problem, tried)[-1])
    assert makespan.solve(problem, "neh").objective == ends(problem, order)[-1]


@pytest.mark.parametrize("unit", [1, 1000, 10**9], ids=["16 bits", "32 bits", "64 bits"])
def test_the_tuned_methods_agree_with_kises_search_at_every_width(unit):
    best = makespan.solve(shop(Random(2), 11, 8), "kise-bnb", 60).bound * unit
    problem = shop(Random(2), 11, 8, unit)
    assert makespan.solve(problem, "bnb", 60, 2).bound == best
    assert makespan.solve(problem, "auto", 60, 2).bound == best
    assert makespan.solve(problem, "iterated-greedy", 60, 2, target=best).objective == best


def test_two_workers_prove_what_one_does():
    for problem in seeded(lambda random: shop(random, 15, 12), 3):
        one, two = (makespan.solve(problem, "bnb", 60, workers) for workers in (1, 2))
        assert one.objective == one.bound == two.objective == two.bound
