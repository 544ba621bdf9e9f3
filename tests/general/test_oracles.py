"""Both models of the general problem, against brute force and the checker."""

import json
from functools import partial
from importlib import import_module
from pathlib import Path

import pytest

import makespan
from makespan.models.oracles.cpsat.general import clocks
from makespan.models.oracles.cpsat.general.first import first_schedules
from tests.general.corners import crowded, job, step
from tests.general.instances import tiny
from tests.support import hold_against_brute_force, optimum, seeded

CORNERS = Path("../shared/inputs/general-corners.jsonl")
ORACLES = pytest.mark.parametrize("oracle", ["cpsat", "milp"])


def solved(oracle, jobs, machines=({},), **fields):
    """The optimum, or None where there is no schedule."""
    result = makespan.solve(makespan.General(jobs, machines, **fields), oracle, 60, 1)
    assert result.status in ("optimal", "infeasible"), result.note
    return result.objective


@ORACLES
def test_all_features_mixed(oracle):
    hold_against_brute_force(seeded(tiny, 100, seed=1), oracle, exact=True)


@ORACLES
def test_crowded_shops(oracle):
    hold_against_brute_force(seeded(crowded, 20), oracle, exact=True)


def test_calendars_that_are_not_unrolled(monkeypatch):
    monkeypatch.setattr(clocks, "MAX_UNROLLED", 0)
    features = ("calendars", "closed", "resumable", "setups", "renewables", "releases")
    problems = seeded(partial(tiny, features=features, share=0.8), 30, seed=2)
    hold_against_brute_force(problems, "cpsat", exact=True)


def test_cpsats_first_schedules_are_valid():
    problems = seeded(tiny, 150, seed=3)
    found = [
        (problem, *one) for problem in problems for one in first_schedules(problem, lambda: True)
    ]
    assert len(found) > 100
    for problem, objective, schedule in found:
        assert makespan.check(problem, schedule).objective == objective, problem.to_dict()


@ORACLES
def test_an_initial_schedule_cuts_off_nothing_better(oracle):
    for problem in seeded(partial(tiny, share=0.3), 30, seed=4):
        for _, schedule in list(first_schedules(problem, lambda: True))[-1:]:
            result = makespan.solve(problem, oracle, 60, 1, initial=schedule)
            assert (result.status, result.objective) == ("optimal", optimum(problem))


@ORACLES
@pytest.mark.skipif(not CORNERS.exists(), reason="needs ../shared")
def test_the_corners(oracle):
    for case in map(json.loads, CORNERS.read_text().splitlines()):
        result = makespan.solve(makespan.General.from_dict(case["problem"]), oracle, workers=1)
        status = "infeasible" if case["optimum"] is None else "optimal"
        assert (result.status, result.objective) == (status, case["optimum"]), case


@ORACLES
@pytest.mark.parametrize("kind", ["flow_shop", "job_shop", "project"])
def test_a_pure_problem_and_its_general_form_have_one_optimum(oracle, kind):
    instances = import_module(f"tests.{kind}.instances")
    for problem in seeded(instances.plain if kind == "project" else instances.tiny, 8, seed=5):
        result = makespan.solve(makespan.Model.of(problem), oracle, 60, 1)
        assert result.objective == result.bound == optimum(problem), problem.to_dict()


@ORACLES
def test_a_no_wait_line(oracle):
    def line(random):
        route = range(random.randint(1, 2))
        steps = ([step(random.randint(1, 5), machine) for machine in route] for _ in range(3))
        return makespan.General([job(*them, max_wait=0) for them in steps], [{}, {}])

    hold_against_brute_force(seeded(line, 8), oracle, exact=True)


def test_cpsat_does_not_unroll_a_calendar_to_a_far_time():
    far = 6 * 10**12
    machine = {"calendar": [(2, 1), (1, 0)], "closed": [(far + 3, far + 4)], "setups": 3}
    jobs = [job(step(3, resumable=True, family=f), release=far) for f in (0, 1)]
    assert solved("cpsat", jobs, [machine]) == far + 14


@ORACLES
def test_a_horizon_out_of_reach_proves_nothing(oracle):
    """Both are open together only at the end of a very long common cycle."""
    machine, crew = ({"calendar": [(2**40 + shift, 0), (1, 1)]} for shift in (0, 1))
    problem = makespan.General([job(step(1, demands=[1]))], [machine], [crew])
    result = makespan.solve(problem, oracle, 60, 1)
    assert (result.status, result.objective) == ("unknown", None)


@ORACLES
def test_a_model_that_is_too_large_is_declined(oracle):
    jobs = [job(step(1, family=number % 2)) for number in range(900)]
    result = makespan.solve(makespan.General(jobs, [{"setups": 1}]), oracle, 60, 1)
    assert "too large" in result.note
