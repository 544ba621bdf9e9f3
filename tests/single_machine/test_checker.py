import pytest

import makespan
from tests.support import altered, broken_rules, findings, rows

PROBLEM = makespan.SingleMachine([(2, 3, 9), (4, 2, 1), (3, 0, 4)])
VALID = PROBLEM.schedule([2, 5, 3])


def test_the_objective_is_the_last_delivery_or_the_largest_lateness():
    assert makespan.check(PROBLEM, VALID).objective == 14
    early = makespan.SingleMachine(release=[0, 0], duration=[3, 2], due=[10, 9])
    assert makespan.check(early, [0, 1]).objective == -4


@pytest.mark.parametrize(
    ("index", "changes", "rules"),
    [
        (0, {"start": 1, "end": 4}, ["release"]),
        (2, {"start": 2, "end": 2}, ["release"]),
        (1, {"start": 4, "end": 6}, ["overlap"]),
        (1, {"end": 6}, ["duration"]),
        (1, {"machine": 1}, ["machine"]),
    ],
)
def test_each_fault_breaks_its_rule(index, changes, rules):
    assert broken_rules(PROBLEM, altered(VALID, index, **changes)) == rules


def test_tails_and_due_dates_do_not_mix(command, tmp_path):
    (path := tmp_path / "mixed.json").write_text(
        '{"problem": "single-machine", "jobs": [{"duration": 1, "tail": 2}, '
        '{"duration": 1, "due": 2}]}'
    )
    done = command("solve", path)
    assert done.code == 2
    assert all(word in done.err for word in ("jobs[0]", "tail", "due"))


TOLD = [
    (makespan.SingleMachine([(1, 1, 0), (0, 1, 0)]), "0:1 | -1:0",
     ("start", (1,), -1, "job 1 starts at -1, before time 0"),
     ("release", (0,), 0, "job 0 starts at 0, before its release at 1")),
    (PROBLEM, "2:5 | 4:6 | 3:3",
     ("overlap", (0, 1), 4, "job 0 in [2, 5) and job 1 in [4, 6) overlap on machine 0 at 4")),
    (PROBLEM, " | 3:5 | 3:3", ("missing", (0,), None, "job 0 is not scheduled"),
     ("release", (1,), 3, "job 1 starts at 3, before its release at 4")),
    (makespan.SingleMachine([(0, 1, 0)]), "", ("missing", (0,), None, "job 0 is not scheduled")),
    (makespan.SingleMachine(duration=[1], due=[1]), "",
     ("missing", (0,), None, "job 0 is not scheduled")),
]  # fmt: skip


@pytest.mark.parametrize("case", TOLD, ids=lambda case: case[1])
def test_a_fault_is_told_with_its_jobs_and_time(case):
    problem, schedule, *told = case
    assert findings(problem, rows(schedule)) == told
