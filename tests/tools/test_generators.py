import pytest

import makespan
from makespan.models.generators.general.mixed import FEATURES
from makespan.verify.comparing.audit import audit
from makespan.verify.enumeration import brute_force


def test_a_mixed_problem_has_a_schedule_unless_it_need_not():
    def statuses(options):
        problems = makespan.generate(f"general,n=2,m=2,steps=2,longest=2,count=40,{options}")
        return {brute_force(problem).status for problem in problems}

    assert statuses("share=0.6") == {"optimal"}
    assert statuses("features=deadlines+lags,feasible=false") == {"optimal", "infeasible"}


def test_a_mixed_problem_has_the_features_that_are_named():
    (plain,) = makespan.generate("general,n=30,share=0")
    (mixed,) = makespan.generate("general,n=30,features=lags+modes")
    assert (plain.lags, plain.num_modes) == ((), plain.num_steps)
    assert mixed.lags
    assert mixed.num_modes > mixed.num_steps
    assert not mixed.resources
    with pytest.raises(makespan.InputError, match=f"feature 'mode'.*{FEATURES[0]}"):
        makespan.generate("general,n=3,features=mode")


def test_a_plant_has_what_is_switched_on():
    (bare,) = makespan.generate("plant,n=40,crew=false,families=0")
    (full,) = makespan.generate("plant,n=40,calendars=true,assemblies=true,lags=true,terms=true")
    assert (bare.resources, bare.lags, bare.objective) == ((), (), {"tardiness": 1})
    assert full.resources[0].calendar
    assert full.step_resumable.any()
    assert {lag.source[0] == lag.target[0] for lag in full.lags} == {True, False}
    assert any(lag.max for lag in full.lags)
    assert len(full.objective) == 4


def test_an_audit_gives_a_result_its_terms():
    problem = makespan.General([{"due": 1, "steps": [{"duration": 3}]}])
    result, _ = audit(problem, makespan.Result(schedule=problem.schedule([2]), terms={"cost": 9}))
    assert (result.terms["tardiness"], result.terms["cost"]) == (4, 0)
