import random
from itertools import pairwise

import pytest

import makespan
from makespan.models import Resource
from makespan.verify.checker import capacity
from tests.support import altered, broken_rules, findings, rows

PROBLEM = makespan.Project([3, 2, 2, 0], [[2], [1], [2], [3]], [3], [[2], [], [], []])
VALID = PROBLEM.schedule([0, 1, 3, 1])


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
        (True, "0:1 5:7", []),
        (True, "0:1 5:6", ["duration"]),
        (True, "0:2 1:2", ["overlap"]),
        (False, "0:3 5:8", ["duplicate"]),
    ],
)
def test_only_a_splittable_job_runs_in_pieces(splittable, spans, rules):
    problem = makespan.Project([3], [[1]], [2], splittable=[splittable])
    assert broken_rules(problem, rows(spans)) == rules


def test_a_successor_waits_for_the_last_piece():
    problem = makespan.Project([2, 1], [[0], [0]], [1], [[1], []], splittable=[True, False])
    assert broken_rules(problem, rows("0:1 3:4 | 1:2")) == ["precedence"]


def test_a_cycle_is_listed():
    with pytest.raises(makespan.InputError, match=r"cycle.*dig.*pour.*dig"):
        makespan.Project([1, 1], [[], []], [], [["pour"], ["dig"]], job_names=["dig", "pour"])


SPLIT = makespan.Project([3, 0], [[1], [1]], [2], splittable=[True, True])
CREW = makespan.Project([4, 2, 4], [[1], [1], [0]], [Resource(calendar=[(2, 2), (1, 1), (2, 2)])])
TOLD = [
    (makespan.Project([1], [[1]], [1]), "", ("missing", (0,), None, "job 0 is not scheduled")),
    (makespan.Project([4, 1], [[0], [0]], [1], [[1], []], splittable=[True, False]),
     "0:3 1:2 | 2:3", ("overlap", (0,), 1, "job 0 runs twice at once: in [0, 3) and in [1, 2)"),
     ("precedence", (0, 1), 2, "job 1 starts at 2, before job 0 ends at 3")),
    (SPLIT, "0:3 4:4 | 0:0",
     ("duration", (0,), 4, "job 0 has the piece [4, 4), in which no time passes")),
    (SPLIT, "2:3 1:3 | 0:0",
     ("overlap", (0,), 2, "job 0 runs twice at once: in [1, 3) and in [2, 3)")),
    (SPLIT, "0:3 | 0:0 1:1",
     ("duplicate", (1,), 1, "job 1 is scheduled more than once: in [0, 0) and in [1, 1)")),
    (SPLIT, "0:2 | 0:0", ("duration", (0,), 0, "job 0 runs in [0, 2), but its duration is 3")),
    (PROBLEM, " | 1:3 | 3:5 | 1:1", ("missing", (0,), None, "job 0 is not scheduled")),
    (PROBLEM, "0:3 | 1:3 | | 1:1", ("missing", (2,), None, "job 2 is not scheduled")),
    (CREW, "6:10 | 6:8 | 6:10",
     ("capacity", (0, 1), 7, "resource 0 has capacity 1 at 7, but 2 is needed by job 0, job 1")),
    (makespan.Project([9], [[2]], [Resource(calendar=[(2, 2), (1, 1), (2, 0)])]), "0:9",
     ("capacity", (0,), 2, "resource 0 has capacity 1 at 2, but 2 is needed by job 0")),
    (makespan.Project([1], [[1]], [0]), "0:1",
     ("capacity", (0,), 0, "resource 0 has capacity 0 at 0, but 1 is needed by job 0")),
]  # fmt: skip


@pytest.mark.parametrize("case", TOLD, ids=lambda case: case[1])
def test_a_fault_is_told_with_its_jobs_and_time(case):
    problem, schedule, *told = case
    assert findings(problem, rows(schedule)) == told


def test_a_long_list_of_jobs_is_cut_short(monkeypatch):
    monkeypatch.setattr(capacity, "_MAX_NAMED", 2)
    ((*_, message),) = findings(makespan.Project([1] * 3, [[1]] * 3, [2]), [0] * 3)
    assert message.endswith("3 is needed by job 0, job 1 and 1 more")


def test_each_stretch_of_one_load_is_told_at_its_first_overload():
    source = random.Random(0)
    for _ in range(150):
        calendar = [(source.randint(1, 3), source.randint(0, 3)) for _ in range(3)]
        repeat = source.random() < 0.6
        levels = [level for length, level in calendar for _ in range(length)]
        levels = levels * 9 if repeat else levels + levels[-1:] * 20
        starts, durations = ([source.randint(1, most) for _ in range(3)] for most in (9, 6))
        spans = [range(s, s + duration) for s, duration in zip(starts, durations, strict=True)]
        overloads = [
            [time for time in range(*stretch) if sum(time in s for s in spans) > levels[time]]
            for stretch in pairwise(sorted({*starts, *(span.stop for span in spans)}))
        ]
        resource = Resource(calendar=calendar, repeat=repeat)
        found = findings(makespan.Project(durations, [[1]] * 3, [resource]), starts)
        assert [time for _, _, time, _ in found] == [times[0] for times in overloads if times]
