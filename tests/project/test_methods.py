from random import Random

import pytest

import makespan
from makespan.heuristics.project.bnb import close_gap
from makespan.heuristics.project.network import network_of
from makespan.models import Resource
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.project.instances import (
    changed,
    crowded,
    one_by_one,
    plain,
    tiny,
    with_calendars,
    with_splitting,
)
from tests.support import hold_against_brute_force, optimum, seeded

PLAIN = [*seeded(plain, 200), *seeded(lambda random: crowded(random, 6), 60)]
CALENDARS, SPLIT = seeded(with_calendars, 120), seeded(with_splitting, 80)
WITH_A_SCHEDULE = ["order-pairs", "yamamoto-bnb", "ga", "cpsat", "milp", "auto"]


def has_calendar(problem):
    return any(resource.calendar for resource in problem.resources)


@pytest.mark.parametrize("method", ["auto", "cpsat", "milp"])
def test_calendars_and_splitting_are_solved_exactly(method):
    hold_against_brute_force(seeded(tiny, 80, seed=1), method, exact=True)


def test_the_milps_flow_model_matches_brute_force():
    def long(random):
        problem = crowded(random, 5)
        return changed(problem, duration=[random.choice([0, 41, 50, 97]) for _ in range(5)])

    hold_against_brute_force(seeded(long, 15), "milp", exact=True)


def test_yamamotos_search_is_exact_with_calendars_but_not_with_splitting():
    hold_against_brute_force([*PLAIN[:215], *CALENDARS[:60]], "yamamoto-bnb", exact=True)
    split = [problem for problem in SPLIT if not has_calendar(problem)]
    hold_against_brute_force(split, "yamamoto-bnb", exact=False, iterations=300)


def test_bnb_is_exact_with_splitting_and_declines_calendars():
    hold_against_brute_force([p for p in PLAIN + SPLIT if not has_calendar(p)], "bnb", exact=True)
    shifts = makespan.Project([1], [[1]], [Resource(calendar=[(2, 0), (2, 1)])])
    result = makespan.solve(shifts, "bnb")
    assert (result.status, result.bound) == ("unknown", None)
    assert "calendars" in result.note


@pytest.mark.parametrize("cells", [64, 2**16], ids=["full store", "ample store"])
def test_the_tree_alone_finds_the_optimum(cells):
    for problem in [p for p in PLAIN + SPLIT if p.duration.any() and not has_calendar(p)]:
        run = Run(Limits.checked(60, 1, 0, None, None))
        close_gap(run, network_of(problem), cells)
        assert run.bound == makespan.check(problem, run.schedule).objective == optimum(problem)


@pytest.mark.parametrize("workers", [1, 2])
def test_the_dominance_rules_keep_the_optimum_of_larger_projects(workers):
    for problem in seeded(lambda random: crowded(random, 12), 25, seed=workers):
        run = Run(Limits.checked(60, workers, 0, None, None))
        close_gap(run, network_of(problem), 2**18)
        assert run.bound == run.objective == makespan.solve(problem, "cpsat", 60, 1).objective


@pytest.mark.parametrize("method", ["ga", "order-pairs", "yamamoto-bnb,branching=reduced"])
def test_heuristics_say_nothing_false(method):
    for problem in [*PLAIN[::2], *CALENDARS, *SPLIT]:
        result, best = makespan.solve(problem, method, 60, 1, iterations=300), optimum(problem)
        if best is None:
            assert result.schedule is None
        else:
            assert result.status != "infeasible"
            assert result.bound <= best


def test_ga_reaches_the_optimum_also_with_calendars():
    for problem in [*PLAIN[::2], *CALENDARS]:
        assert makespan.solve(problem, "ga", 60, 1, iterations=1500).objective == optimum(problem)


def test_ga_improves_on_a_given_schedule_with_two_workers():
    problem = crowded(Random(1), 14)
    best = makespan.solve(problem, "bnb", 60).bound
    result = makespan.solve(problem, "ga", 60, 2, initial=one_by_one(problem), target=best)
    assert result.objective == best


@pytest.mark.parametrize("method", WITH_A_SCHEDULE)
@pytest.mark.parametrize(
    "crane", [Resource(1, name="crane"), Resource(calendar=[(2, 2), (1, 1)], name="crane")]
)
def test_a_job_that_fits_nowhere_is_named(method, crane):
    problem = makespan.Project([1, 3], [[1], [2]], [crane], job_names=["dig", "lift"])
    result = makespan.solve(problem, method)
    assert result.status == "infeasible"
    assert "lift" in result.note
    assert "crane" in result.note
