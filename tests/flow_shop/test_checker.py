import pytest

import makespan
from tests.support import altered, broken_rules, findings, rows

PROBLEM = makespan.FlowShop([[2, 3], [1, 4]])
VALID = PROBLEM.schedule([[0, 2], [2, 5]])


def test_a_job_may_not_overtake_another():
    assert makespan.check(PROBLEM, VALID).objective == 9
    (violation,) = makespan.check(PROBLEM, PROBLEM.schedule([[0, 7], [2, 3]])).violations
    assert (violation.rule, violation.jobs, violation.time) == ("order", (0, 1), 3)
    assert "job 1 overtakes job 0" in violation.message


def test_a_step_of_duration_0_keeps_its_place_in_the_order():
    problem = makespan.FlowShop([[1, 5], [1, 0]])
    assert broken_rules(problem, problem.schedule([[0, 1], [1, 6]])) == []
    assert broken_rules(problem, problem.schedule([[0, 1], [1, 3]])) == ["order"]


@pytest.mark.parametrize(
    ("index", "changes", "rules"),
    [
        (1, {"start": 1, "end": 4}, ["precedence"]),
        (3, {"start": 4, "end": 8}, ["overlap"]),
        (3, {"end": 10}, ["duration"]),
        (3, {"machine": 0}, ["machine"]),
    ],
)
def test_each_fault_breaks_its_rule(index, changes, rules):
    assert broken_rules(PROBLEM, altered(VALID, index, **changes)) == rules


def test_rows_of_unequal_length_are_refused():
    with pytest.raises(makespan.InputError, match=r"jobs\[1\]"):
        makespan.FlowShop([[1, 2], [3]])


TOLD = [
    (makespan.FlowShop([[1]]), "", ("missing", (0,), None, "job 0 is not scheduled")),
    (PROBLEM, "0:2, 2:5 | 2:3, 4:8",
     ("overlap", (0, 1), 4,
      "job 0 step 1 in [2, 5) and job 1 step 1 in [4, 8) overlap on machine 1 at 4")),
    (PROBLEM, "0:2, | 2:3, 4:8", ("missing", (0,), None, "job 0 step 1 is not scheduled")),
    (PROBLEM, "0:2, | 2:3", ("missing", (0,), None, "job 0 step 1 is not scheduled"),
     ("missing", (1,), None, "job 1 step 1 is not scheduled")),
    (makespan.FlowShop([[0, 1, 1, 1]] * 2), "0:0, 1:2, 2:3, 3:4 | 0:0, 0:1, 3:4, 4:5",
     ("order", (1, 0), 2,
      "job 0 overtakes job 1: it follows on machine 1, but goes first on machine 2 at 2")),
    (makespan.FlowShop([[1, 5], [1, 0]]), "0:1, 1:6 | 1:2, 3:3",
     ("order", (0, 1), 3, "job 1 step 1 passes machine 1 at 3, during job 0 step 1 in [1, 6); "
      "a step of duration 0 must wait its turn too")),
    (makespan.FlowShop([[1, 0], [1, 5]]), "0:1, 3:3 | 1:2, 2:7",
     ("order", (0, 1), 3, "job 0 step 1 passes machine 1 at 3, during job 1 step 1 in [2, 7); "
      "a step of duration 0 must wait its turn too")),
    (makespan.FlowShop([[1, 1], [1, 2], [1, 0]]), "0:1, 1:2 | 1:2, 4:6 | 2:3, 4:4",
     ("order", (1, 2), 4,
      "job 2 overtakes job 1: it follows on machine 0, but goes first on machine 1 at 4")),
    (makespan.FlowShop([[1, 2], [1, 0], [1, 1]]), "0:1, 4:6 | 1:2, 6:6 | 2:3, 3:4",
     ("order", (1, 2), 3,
      "job 2 overtakes job 1: it follows on machine 0, but goes first on machine 1 at 3")),
]  # fmt: skip


@pytest.mark.parametrize("case", TOLD, ids=lambda case: case[1])
def test_a_fault_is_told_with_its_jobs_and_time(case):
    problem, schedule, *told = case
    assert findings(problem, rows(schedule)) == told
