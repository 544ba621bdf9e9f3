"""The dispatching rules and the cheap bound."""

import pytest

import makespan
from makespan.heuristics.general.bound import lower_bound
from tests.general.instances import FEATURES, tiny
from tests.general.shops import shop, work
from tests.support import optimum, seeded

RULES = ["edd", "spt", "fifo", "atc"]
HARD = ("deadlines", "lags", "waits", "budgets", "calendars")
HARMLESS = [feature for feature in FEATURES if feature not in HARD]


def test_the_bound_never_passes_the_optimum_and_often_meets_it():
    problems = [problem for problem in seeded(tiny, 300) if optimum(problem) is not None]
    gaps = [optimum(problem) - lower_bound(problem) for problem in problems]
    assert min(gaps) == 0
    assert gaps.count(0) > len(gaps) / 4


def on(*machines):
    return {"modes": [work(2, machine) for machine in machines]}


TIGHT = {
    "a job in any order": shop({"order": "any", "steps": [work(2, 0), work(3, 1)]}),
    "a machine, with a head and a tail": shop(*[[work(1, None), work(3), work(2, None)]] * 2),
    "machines that share their steps": shop(*[on(0, 1), on(1, 2)] * 3, machines=[{}] * 3),
    "a crew": shop(*[work(2, None, demands=[1])] * 4, resources=[{"capacity": 2}]),
    "a crew at its peak": shop(
        *[work(2, None, demands=[1])] * 4, resources=[{"calendar": [(4, 2), (1, 0)]}]
    ),
}


@pytest.mark.parametrize("name", TIGHT)
def test_each_part_of_the_bound_can_meet_the_optimum(name):
    assert lower_bound(TIGHT[name]) == makespan.solve(TIGHT[name], "cpsat", 60, 1).objective


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_finds_a_schedule_where_no_limit_stands_in_the_way(rule):
    for problem in makespan.generate(f"general,n=12,count=25,features={'+'.join(HARMLESS)}"):
        result = makespan.solve(problem, f"dispatch,rule={rule}", 60, 1)
        assert makespan.check(problem, result.schedule).objective == result.objective


def test_a_rule_that_breaks_a_limit_gives_no_schedule_and_no_verdict():
    jobs = [
        {"steps": [{"machine": 0, "duration": 1}]},
        {"deadline": 5, "steps": [{"machine": 0, "duration": 5}]},
    ]
    problem = makespan.General(jobs, ["press"])
    result = makespan.solve(problem, "dispatch,rule=spt", 60, 1)
    assert (result.status, result.schedule) == ("unknown", None)
    assert "though there may be one" in result.note
    assert makespan.solve(problem, "dispatch,rule=edd", 60, 1).objective == 6


@pytest.mark.parametrize(
    ("rule", "order"),
    [("edd", [0, 3, 1, 2]), ("spt", [0, 2, 3, 1]), ("fifo", [0, 1, 2, 3]), ("atc", [0, 1, 3, 2])],
)
def test_each_rule_takes_the_waiting_jobs_in_its_order(rule, order):
    rows = [(0, 9, 9, 1), (1, 4, 12, 9), (2, 2, 90, 1), (3, 3, 11, 1)]
    jobs = [
        {"release": release, "due": due, "weight": weight, "steps": [{"machine": 0, "duration": n}]}
        for release, n, due, weight in rows
    ]
    problem = makespan.General(jobs, ["press"], objective="tardiness")
    schedule = makespan.solve(problem, f"dispatch,rule={rule}", 60, 1).schedule
    assert [row.job for row in sorted(schedule, key=lambda row: row.start)] == order
