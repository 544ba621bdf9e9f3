"""Both models, and their horizons, on problems that random ones seldom are."""

import pytest

import makespan
from makespan.models.oracles.cpsat.general import clocks, horizon
from makespan.models.oracles.milp.general import reach
from tests.general.corners import CORNERS, LATE_ENDS, either, job, shop, step
from tests.support import hold_against_brute_force, optimum


@pytest.mark.parametrize("oracle", ["cpsat", "milp"])
@pytest.mark.parametrize("name", CORNERS)
def test_an_oracle_proves_the_optimum(name, oracle):
    hold_against_brute_force([CORNERS[name]], oracle, exact=True)


@pytest.mark.parametrize("name", CORNERS)
def test_cpsats_model_finds_it_without_a_first_schedule(name):
    result = makespan.models.cpsat_model(CORNERS[name]).solve(workers=1)
    assert result.objective == result.bound == optimum(CORNERS[name])


@pytest.mark.parametrize("name", [name for name in CORNERS if "shift" in name])
def test_cpsat_proves_it_without_unrolling(name, monkeypatch):
    monkeypatch.setattr(clocks, "MAX_UNROLLED", 0)
    hold_against_brute_force([CORNERS[name]], "cpsat", exact=True)


@pytest.mark.parametrize("safe", [horizon.safe_horizon, reach.enough_time], ids=["cpsat", "milp"])
@pytest.mark.parametrize("name", LATE_ENDS)
def test_a_safe_horizon_holds_an_optimal_schedule(name, safe):
    problem = LATE_ENDS[name]
    model = makespan.models.milp_model(problem, horizon=safe(problem))
    assert model.solve(workers=1).objective == optimum(problem)


@pytest.mark.parametrize("oracle", ["cpsat", "milp"])
def test_a_known_flow_time_limits_the_ends_from_their_releases_on(oracle):
    jobs = job(step(9), release=40), *[job(step(1), release=41)] * 2
    problem = shop(*jobs, objective="flow-time")
    result = makespan.solve(problem, oracle, 60, 1, initial=[[40], [49], [50]])
    assert result.objective == result.bound == optimum(problem) == 15


@pytest.mark.parametrize(("other", "best"), [((2, 1), 6), ((2, None), 2), ((0, 1), 0)])
def test_cpsat_pools_only_steps_that_need_one_of_the_machines(other, best):
    problem = shop(*[[either((2, 0), other)]] * 6)
    assert makespan.models.cpsat_model(problem).solve(workers=1).objective == best


def test_cpsat_does_not_count_a_job_that_ends_on_time_as_late():
    model = makespan.models.cpsat_model(shop(job(step(2), due=2), objective="tardy-jobs"), 9)
    model.model.add(model.objective >= 1)
    assert model.solve(workers=1).objective == 1
