import pytest

import makespan
from tests.support import altered, broken_rules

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
