from itertools import combinations
from random import Random

import pytest

import makespan
from makespan import Row
from makespan.verify import brute_force
from tests.job_shop.instances import tiny
from tests.support import altered, broken_rules, seeded

PROBLEM = makespan.JobShop(
    [[("saw", 3), ("mill", 2)], [("mill", 4), ("saw", 1)]], job_names=["a", "b"]
)
VALID = PROBLEM.schedule([0, 4, 0, 4])


def test_a_valid_schedule_gives_its_makespan():
    finding = makespan.check(PROBLEM, VALID)
    assert (finding.valid, finding.objective, finding.violations) == (True, 6, [])
    assert makespan.check(PROBLEM, [[0, 4], [0, 4]]) == finding


@pytest.mark.parametrize(
    ("schedule", "rules"),
    [
        (VALID[1:], ["missing"]),
        ([], ["missing"] * 4),
        ([*VALID, VALID[0]], ["duplicate"]),
        ([*VALID, Row(2, 0, "saw", 9, 10)], ["unknown"]),
        ([*VALID, Row(-1, 0, "saw", 9, 10)], ["unknown"]),
        ([*VALID, Row(0, 2, "saw", 9, 10)], ["unknown"]),
        ([*VALID, Row(0, -1, "saw", 9, 10)], ["unknown"]),
        (altered(VALID, 0, start=-1, end=2), ["start"]),
        (altered(VALID, 0, end=2), ["duration"]),
        (altered(VALID, 0, end=4), ["duration"]),
        (altered(VALID, 0, machine="mill"), ["machine"]),
        (altered(VALID, 0, start=0.5, end=3.5), ["time"]),
        (altered(VALID, 0, start=float("nan")), ["time"]),
        (altered(VALID, 0, start="0"), ["time"]),
        (altered(VALID, 3, start=3, end=4), ["precedence"]),
        (altered(VALID, 1, start=3, end=5), ["overlap"]),
        (altered(VALID, 3, start=2, end=3), ["precedence", "overlap"]),
    ],
)
def test_each_way_to_break_a_schedule_is_caught(schedule, rules):
    assert broken_rules(PROBLEM, schedule) == rules
    assert makespan.check(PROBLEM, schedule).objective is None


def test_a_violation_names_jobs_machine_and_time():
    (violation,) = makespan.check(PROBLEM, altered(VALID, 1, start=3, end=5)).violations
    assert (violation.jobs, violation.time) == ((1, 0), 3)
    assert violation.message == (
        "job 1 (b) step 0 in [0, 4) and job 0 (a) step 1 in [3, 5) overlap on machine mill at 3"
    )


def test_every_overlapping_pair_is_listed():
    problem = makespan.JobShop([[(0, 10)], [(0, 1)], [(0, 2)], [(0, 2)]])
    violations = makespan.check(problem, [[0], [1], [4], [5]]).violations
    assert {v.jobs for v in violations} == {(0, 1), (0, 2), (0, 3), (2, 3)}


def test_random_shifts_are_judged_as_the_definition_says():
    random = Random(0)
    for problem in seeded(tiny, 200):
        rows = list(brute_force(problem).schedule)
        index, shift = random.randrange(len(rows)), random.randint(-3, 3)
        rows = altered(rows, index, start=rows[index].start + shift, end=rows[index].end + shift)
        valid = min(row.start for row in rows) >= 0 and not any(
            (a.job == b.job and b.start < a.end)
            or (a.machine == b.machine and max(a.start, b.start) < min(a.end, b.end))
            for a, b in combinations(rows, 2)
        )
        assert makespan.check(problem, rows).valid == valid
