import pytest

import makespan
from tests.support import altered, broken_rules, findings, rows

SETUPS = [[0, 1, 9], [2, 0, 1], [0, 0, 0]]
PROBLEM = makespan.PeriodicJit([(2, 2), (1, 4), (2, 7)], 10, SETUPS, 2)
VALID = PROBLEM.schedule([0, 0, 0], [0, 0, 0])


def test_setups_bind_consecutive_jobs_only():
    assert makespan.check(PROBLEM, VALID).objective == 1
    assert broken_rules(PROBLEM, PROBLEM.schedule([0, 1, 0], [0, 0, 0])) == ["setup"]


def test_a_setup_that_is_short_by_one_is_found():
    problem = makespan.PeriodicJit([(2, 2), (1, 4)], 10, [[0, 2], [0, 0]])
    assert broken_rules(problem, problem.schedule([0, 0], [0, 0])) == ["setup"]


def test_the_objective_is_the_largest_count_of_periods():
    assert makespan.check(PROBLEM, PROBLEM.schedule([0, 1, 1], [2, 1, 1])).objective == 3
    full = makespan.PeriodicJit([(1, 10)], 10)
    assert makespan.check(full, full.schedule([0], [0])).objective == 1


@pytest.mark.parametrize(
    ("changes", "rules"),
    [
        ({"start": 6, "end": 8}, ["due"]),
        ({"start": 6}, ["duration"]),
        ({"machine": 2}, ["machine"]),
        ({"machine": 1, "start": -5, "end": -3}, ["start"]),
    ],
)
def test_each_fault_breaks_its_rule(changes, rules):
    assert broken_rules(PROBLEM, altered(VALID, 2, **changes)) == rules


def test_jobs_on_one_machine_do_not_overlap():
    problem = makespan.PeriodicJit([(3, 3), (3, 5)], 10)
    assert broken_rules(problem, problem.schedule([0, 0], [0, 0])) == ["overlap"]


@pytest.mark.parametrize(
    ("field", "arguments"),
    [
        ("setups", ([(1, 1), (1, 2)], 5, [[0, 1]])),
        ("due", ([(1, 6)], 5)),
        ("due", ([(1, 0)], 5)),
        ("period", ([(1, 1)], 0)),
        ("duration", ([(0, 1)], 5)),
        ("machines", ([(1, 1)], 5, 0, 0)),
    ],
)
def test_bad_input_names_its_field(field, arguments):
    with pytest.raises(makespan.InputError, match=field):
        makespan.PeriodicJit(*arguments)


ALONE = makespan.PeriodicJit([(2, 2), (1, 3)], 10, 1)
TOLD = [
    (PROBLEM, "0:2@0 | 3:4@0 | 16:18@0",
     ("due", (2,), 18, "job 2 ends at 18, but is due at 7 in each period of 10")),
    (PROBLEM, "0:2@0 | 3:4@0 | 5:7@2",
     ("machine", (2,), 5, "job 2 is on machine 2 at 5; the machines are 0 to 1")),
    (PROBLEM, " | 3:4@0 | 5:7", ("missing", (0,), None, "job 0 is not scheduled"),
     ("machine", (2,), 5, "job 2 is on no machine at 5; the machines are 0 to 1")),
    (ALONE, "0:2 | 12:13@1",
     ("machine", (1,), 12, "job 1 is on machine 1 at 12, but needs machine 0")),
    (ALONE, "0:2 | 2:3", ("setup", (0, 1), 2,
     "job 1 starts at 2 on machine 0, but job 0 ends at 2 and the setup takes 1")),
    (makespan.PeriodicJit([(1, 3), (2, 2)], 10, 1), "2:3 | 0:2", ("setup", (1, 0), 2,
     "job 0 starts at 2 on machine 0, but job 1 ends at 2 and the setup takes 1")),
    (makespan.PeriodicJit([(3, 3), (3, 5)], 10, 1, 2), "0:3@1 | 2:5@1",
     ("overlap", (0, 1), 2, "job 0 in [0, 3) and job 1 in [2, 5) overlap on machine 1 at 2")),
]  # fmt: skip


@pytest.mark.parametrize("case", TOLD, ids=lambda case: case[1])
def test_a_fault_is_told_with_its_jobs_and_time(case):
    problem, schedule, *told = case
    assert findings(problem, rows(schedule)) == told
