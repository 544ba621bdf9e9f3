from random import Random

import pytest

import makespan
from tests.job_shop.instances import shop, tiny
from tests.support import hold_against_brute_force, seeded


@pytest.mark.parametrize("method", ["cpsat", "cpsat,presolve=false", "milp", "auto"])
def test_optima_match_brute_force(method):
    hold_against_brute_force(seeded(tiny, 50, seed=1), method, exact=True)


@pytest.mark.parametrize("method", ["cpsat", "milp", "auto"])
def test_a_step_of_duration_0_holds_no_machine(method):
    problem = makespan.JobShop([[(0, 9)], [(1, 3), (0, 0), (2, 3)]])
    assert makespan.solve(problem, method).objective == 9


def test_the_oracles_agree_where_brute_force_cannot_go():
    problem = shop(Random(2), 5, 5)
    cp, milp = (makespan.solve(problem, method, time_limit=60) for method in ("cpsat", "milp"))
    assert cp.bound == cp.objective == milp.objective == milp.bound


def test_milp_declines_what_it_cannot_take_and_cpsat_stays_exact():
    small, large = shop(Random(1), 3, 3), shop(Random(1), 3, 3, unit=10**12 + 1)
    assert makespan.solve(large, "cpsat").bound == makespan.solve(small, "milp").bound * (
        10**12 + 1
    )
    for problem, reason in ((large, "tolerances"), (shop(Random(1), 400, 5), "rows")):
        result = makespan.solve(problem, "milp")
        assert result.status == "unknown"
        assert reason in result.note
