"""`lcg`: its answers against brute force."""

from functools import partial

import pytest

import makespan
from tests.general.corners import CORNERS
from tests.general.instances import tiny
from tests.job_shop import instances as job_shops
from tests.project import instances as projects
from tests.support import certified, hold_against_brute_force, optimum, seeded


@pytest.mark.parametrize("make", [tiny, job_shops.tiny, projects.plain, projects.with_calendars])
def test_it_agrees_with_brute_force(make):
    hold_against_brute_force(seeded(make, 60, seed=16), "lcg", exact=True)


@pytest.mark.parametrize("name", CORNERS)
def test_it_certifies_what_random_problems_seldom_are(name, tmp_path):
    result = certified(CORNERS[name], tmp_path / "proof")
    assert result.objective == result.bound == optimum(CORNERS[name])


def test_it_declines_more_steps_than_it_has_room_for():
    (problem,) = makespan.generate("job-shop,n=301,m=10")
    assert "3,000 steps at most" in makespan.solve(makespan.Model.of(problem), "lcg").note


def test_it_declines_free_splitting():
    job = {"duration": 2, "demands": [1], "splittable": True}
    problem = makespan.Project.from_dict({"resources": [{"capacity": 1}], "jobs": [job]})
    assert "does not split" in makespan.solve(problem, "lcg").note


def test_a_run_by_iterations_repeats():
    (problem,) = makespan.generate("job-shop,n=12,m=12")
    one, other = (makespan.solve(problem, "lcg", workers=1, iterations=1500) for _ in range(2))
    assert (one.schedule, one.bound) == (other.schedule, other.bound)
    assert one.bound < one.objective


def test_the_conflict_that_it_finds_is_the_one_that_cpsat_finds():
    problems = seeded(partial(tiny, share=0.6), 30, seed=3)
    results = [makespan.solve(problem, "lcg", 60, 1) for problem in problems]
    infeasible = [result for result in results if result.status == "infeasible"]
    assert len(infeasible) >= 10
    for result in infeasible:
        assert result.conflict == makespan.solve(result.problem, "cpsat", 60, 1).conflict
