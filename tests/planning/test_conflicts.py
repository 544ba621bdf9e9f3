"""A conflict conflicts, and none of its rules is spare. Brute force is the judge."""

import copy

import pytest

import makespan
from makespan.models.runs.limits import Limits
from makespan.planning.conflicts import NOT_MINIMAL, with_conflict
from makespan.planning.conflicts.general import GeneralRules
from makespan.planning.conflicts.project import ProjectRules
from makespan.planning.conflicts.sifting import Sieve
from makespan.planning.wording import Wording
from makespan.verify import brute_force
from tests.general.instances import tiny
from tests.project import instances as projects
from tests.support import seeded

PRESS = {
    "machines": ["press", "oven"],
    "jobs": [
        {"name": "C", "deadline": 40, "steps": [{"machine": "press", "duration": 5}]},
        {"name": "A", "deadline": 10, "steps": [{"machine": "press", "duration": 7}]},
        {"name": "D", "deadline": 9, "release": 1, "steps": [{"machine": "oven", "duration": 8}]},
        {"name": "B", "deadline": 12, "steps": [{"machine": "press", "duration": 8}]},
    ],
}


def messages(result):
    assert result.status == "infeasible"
    return [rule.message for rule in result.conflict]


def has_schedule(problem, document):
    return brute_force(problem.from_dict(document)).schedule is not None


def hold_conflicts(rules_of, problems, least):
    infeasible = [problem for problem in problems if brute_force(problem).schedule is None]
    assert len(infeasible) >= least
    fields = set()
    for problem in infeasible:
        rules = rules_of(problem, Wording(problem))
        sieve = Sieve(rules, Limits(60))
        kept = sieve.conflict()
        assert sieve.is_minimal
        assert not has_schedule(problem, rules.document(kept)), problem.to_dict()
        for key in kept:
            rest = [other for other in kept if other != key]
            assert has_schedule(problem, rules.document(rest)), (key, problem.to_dict())
            fields.add(rules.tell(key).rule)
    return fields


def test_general_conflicts_are_irreducible():
    found = hold_conflicts(GeneralRules, seeded(lambda r: tiny(r, share=0.6), 30, seed=3), 10)
    assert found >= {"deadline", "window", "lag", "budget", "release", "calendar"}


def test_project_conflicts_are_irreducible():
    assert "calendar" in hold_conflicts(ProjectRules, seeded(projects.tiny, 150), 4)


def test_all_rules_together_are_the_problem_and_none_always_hold():
    for problem in seeded(lambda random: tiny(random, share=0.6), 15):
        rules = GeneralRules(problem, Wording(problem))
        assert problem.from_dict(rules.document(rules.all())) == problem
        assert has_schedule(problem, rules.document([]))


def test_two_deadlines_on_one_machine():
    result = makespan.solve(makespan.General(**PRESS), "cpsat", workers=1)
    assert result.to_dict()["conflict"] == [
        {"rule": "deadline", "message": "A must end by its deadline, 10", "jobs": [1]},
        {"rule": "deadline", "message": "B must end by its deadline, 12", "jobs": [3]},
    ]
    assert "A (deadline 10) and B (deadline 12) both need press, for 15 in all" in result.note
    for job in (1, 3):
        jobs = copy.deepcopy(PRESS["jobs"])
        del jobs[job]["deadline"]
        assert makespan.solve(makespan.General(jobs, PRESS["machines"]), "cpsat").schedule


def test_rules_are_told_in_the_users_names_and_unit():
    jobs = [
        {"name": "A", "release": 0.5, "steps": [{"name": "mix", "machine": "vat", "duration": 2}]},
        {"name": "B", "steps": [{"name": "pour", "duration": 1, "latest": 6}]},
    ]
    lags = [{"from": ["A", "mix"], "to": ["B", "pour"], "min": 0.25}]
    problem = makespan.General(jobs, [{"name": "vat", "closed": [[2, 3]]}], lags=lags)
    assert messages(makespan.solve(problem, "cpsat", workers=1)) == [
        "B pour must end by 6",
        "B pour starts at least 0.25 after A mix ends",
        "A cannot start before its release, 0.5",
        "vat is closed from 2 to 3",
    ]


def test_a_wait_that_cannot_be_kept():
    steps = [{"duration": 2, "latest": 3}, {"duration": 1, "earliest": 9}]
    problem = makespan.General([{"name": "A", "max_wait": 1, "deadline": 20, "steps": steps}])
    assert messages(makespan.solve(problem, "cpsat", workers=1)) == [
        "A step 0 must end by 3",
        "A waits at most 1 between its steps",
        "A step 1 cannot start before 9",
    ]


def test_a_demand_above_the_capacity_names_its_job():
    project = makespan.Project.from_dict(
        {
            "resources": [{"name": "crew", "calendar": [[4, 2], [4, 1]]}],
            "jobs": [{"duration": 1, "demands": [1]}, {"name": "X", "duration": 1, "demands": [3]}],
        }
    )
    assert messages(makespan.solve(project, "cpsat", workers=1)) == [
        "there is never more than 2 of crew, too little for X"
    ]


@pytest.mark.parametrize("seconds", [0, 60])
def test_without_time_the_set_is_larger_and_says_so(seconds):
    proved = makespan.Result(status="infeasible", problem=makespan.General(**PRESS))
    result = with_conflict(proved, Limits(seconds))
    assert (len(result.conflict), NOT_MINIMAL in result.note) == (
        (2, False) if seconds else (5, True)
    )


def test_a_job_without_time_for_its_own_work_is_found_at_once(monkeypatch):
    model = makespan.Model()
    press = model.machine("press")
    for k in range(40):
        model.job(f"J{k}", release=5 * k, deadline=5 * k + (2 if k == 27 else 9)).step(press, 3)
    asked, probe = [], Sieve._probe
    monkeypatch.setattr(Sieve, "_probe", lambda *given: asked.append(given) or probe(*given))
    conflict = makespan.solve(model, "cpsat", workers=1).conflict
    assert [(rule.rule, rule.jobs) for rule in conflict] == [
        ("deadline", (27,)),
        ("release", (27,)),
    ]
    assert [problem.num_jobs for _, problem in asked] == [1] * 3
