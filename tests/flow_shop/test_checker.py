import pytest

import makespan
from tests.support import altered, broken_rules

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
