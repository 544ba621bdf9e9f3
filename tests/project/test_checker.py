import pytest

import makespan
from makespan.models import Resource, Row
from tests.support import altered, broken_rules

PROBLEM = makespan.Project([3, 2, 2, 0], [[2], [1], [2], [3]], [3], [[2], [], [], []])
VALID = PROBLEM.schedule([0, 1, 3, 1])


def pieces(*spans):
    return makespan.Schedule([Row(0, 0, None, start, end) for start, end in spans])


def test_a_job_of_duration_0_holds_no_resource():
    assert makespan.check(PROBLEM, VALID).objective == 5


@pytest.mark.parametrize(
    ("index", "changes", "rules"),
    [
        (2, {"start": 2, "end": 4}, ["capacity", "precedence"]),
        (1, {"end": 4}, ["duration"]),
        (1, {"start": -1, "end": 1}, ["start"]),
    ],
)
def test_each_fault_breaks_its_rule(index, changes, rules):
    assert sorted(broken_rules(PROBLEM, altered(VALID, index, **changes))) == rules


def test_an_overload_by_one_names_its_jobs_and_its_time():
    problem = makespan.Project([4, 4], [[2], [2]], [Resource(3, name="crew")])
    (violation,) = makespan.check(problem, [0, 3]).violations
    assert (violation.rule, violation.jobs, violation.time) == ("capacity", (0, 1), 3)
    assert "crew" in violation.message


@pytest.mark.parametrize(
    ("repeat", "valid_starts"), [(True, [0, 1, 2, 7, 8, 9, 14]), (False, [0, 1, 2])]
)
def test_a_job_runs_only_while_its_calendar_allows(repeat, valid_starts):
    problem = makespan.Project([3], [[2]], [Resource(calendar=[(5, 2), (2, 1)], repeat=repeat)])
    assert [t for t in range(15) if makespan.check(problem, [t]).valid] == valid_starts


@pytest.mark.parametrize(
    ("splittable", "spans", "rules"),
    [
        (True, [(0, 1), (5, 7)], []),
        (True, [(0, 1), (5, 6)], ["duration"]),
        (True, [(0, 2), (1, 2)], ["overlap"]),
        (False, [(0, 3), (5, 8)], ["duplicate"]),
    ],
)
def test_only_a_splittable_job_runs_in_pieces(splittable, spans, rules):
    problem = makespan.Project([3], [[1]], [2], splittable=[splittable])
    assert broken_rules(problem, pieces(*spans)) == rules


def test_a_successor_waits_for_the_last_piece():
    problem = makespan.Project([2, 1], [[0], [0]], [1], [[1], []], splittable=[True, False])
    rows = [*pieces((0, 1), (3, 4)), Row(1, 0, None, 1, 2)]
    assert broken_rules(problem, makespan.Schedule(rows)) == ["precedence"]


def test_a_cycle_is_listed():
    with pytest.raises(makespan.InputError, match=r"cycle.*dig.*pour.*dig"):
        makespan.Project([1, 1], [[], []], [], [["pour"], ["dig"]], job_names=["dig", "pour"])
