from fractions import Fraction
from itertools import combinations
from random import Random

import pytest

import makespan
from makespan import Row
from makespan.models.display import html_table
from makespan.verify import brute_force
from makespan.verify.checker import inspection
from tests.job_shop.instances import tiny
from tests.support import altered, broken_rules, findings, rows, seeded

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
        best = list(brute_force(problem).schedule)
        index, shift = random.randrange(len(best)), random.randint(-3, 3)
        moved = altered(best, index, start=best[index].start + shift, end=best[index].end + shift)
        valid = min(row.start for row in moved) >= 0 and not any(
            (a.job == b.job and b.start < a.end)
            or (a.machine == b.machine and max(a.start, b.start) < min(a.end, b.end))
            for a, b in combinations(moved, 2)
        )
        assert makespan.check(problem, moved).valid == valid


PAIR = makespan.JobShop([[(0, 2)], [(0, 0)]])
TOLD = [
    (PROBLEM, "0:3, 4:6, 6:7 | 0:4, 4:5",
     ("unknown", (0,), None, "job 0 (a) has no step 2 (row 2)")),
    (PAIR, "0:2 | 1:1 | 0:1", ("unknown", (), None, "row 2 is for job 2; the jobs are 0 to 1")),
    (PROBLEM, "1:4@mill, 4:6 | 0:4, 4:5",
     ("machine", (0,), 1, "job 0 (a) step 0 is on machine 'mill' at 1, but needs machine 'saw'")),
    (PROBLEM, "0:3, 4:6@saw | 0:4, 4:5",
     ("machine", (0,), 4, "job 0 (a) step 1 is on machine 'saw' at 4, but needs machine 'mill'")),
    (PROBLEM, " , 3:5 | 0:4, 4:5",
     ("missing", (0,), None, "job 0 (a) step 0 is not scheduled"),
     ("overlap", (1, 0), 3,
      "job 1 (b) step 0 in [0, 4) and job 0 (a) step 1 in [3, 5) overlap on machine mill at 3")),
    (makespan.JobShop([[(0, 2)]] * 3), "0:2 | 2:4 | 3:5",
     ("overlap", (1, 2), 3, "job 1 in [2, 4) and job 2 in [3, 5) overlap on machine 0 at 3")),
]  # fmt: skip


@pytest.mark.parametrize("case", TOLD, ids=lambda case: case[1])
def test_a_fault_is_told_with_its_jobs_and_time(case):
    problem, schedule, *told = case
    assert findings(problem, rows(schedule)) == told


@pytest.mark.parametrize(
    ("duration", "changes", "words"),
    [
        (1, {"start": 0.5}, "0.5, but times are whole multiples of 1"),
        (1, {"end": "1"}, "'1', but times are whole multiples of 1"),
        (0.1, {"end": Fraction(1, 2)}, "0.05, but times are whole multiples of 0.1"),
        (0.1, {"end": 0.1}, "0.1, but a list counts in whole ticks of 0.1; a result's dict or a"),
    ],
)
def test_a_time_between_ticks_is_told_in_the_users_unit(duration, changes, words):
    problem = makespan.JobShop([[(0, duration)]])
    ((*finding, message),) = findings(problem, altered(rows("0:1"), 0, **changes))
    assert finding == ["time", (0,), None]
    assert message.startswith(f"job 0 has the time {words}")


def test_past_a_limit_each_overlapping_step_names_one_partner(monkeypatch):
    monkeypatch.setattr(inspection, "_MAX_PAIRS", 3)
    problem = makespan.JobShop([[(0, 1)]] * 5)
    assert broken_rules(problem, [[0]] * 5) == ["overlap"] * (3 + 1 + 1)


def test_a_finding_shows_itself_in_the_users_unit():
    problem = makespan.JobShop([[(0, 0.2)]])
    valid, invalid = (makespan.check(problem, rows(text)) for text in ("1:3", "-1:1"))
    message = "job 0 starts at -0.1, before time 0"
    assert (bool(valid), bool(invalid), valid.terms) == (True, False, None)
    assert (str(valid), str(invalid)) == ("valid: makespan 0.3", f"invalid:\n  start: {message}")
    assert valid.to_dict() == {"valid": True, "objective": 0.3, "violations": []}
    violation = {"rule": "start", "message": message, "jobs": [0], "time": -0.1}
    assert invalid.to_dict() == {"valid": False, "objective": None, "violations": [violation]}
    assert valid._repr_html_() == html_table([str(valid)], [])
    assert invalid._repr_html_() == html_table(["rule", "violation"], [["start", message]])


def test_a_schedule_may_end_at_0():
    assert makespan.check(makespan.JobShop([[(0, 0)]]), [[0]]).objective == 0
