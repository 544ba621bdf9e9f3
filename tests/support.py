"""What the tests of every kind share."""

import random
from functools import cache
from unittest.mock import patch

import pytest

import makespan
from makespan.heuristics import pacing
from makespan.verify import brute_force


def seeded(make, count, seed=0):
    """`count` problems from `make(random.Random)`, the same on every run."""
    source = random.Random(seed)
    return [make(source) for _ in range(count)]


def beside_its_kernels(kind, *values, **options):
    """A test case that runs in the process of that kind's tests, which has them compiled."""
    return pytest.param(*values, marks=pytest.mark.xdist_group(kind.replace("-", "_")), **options)


@cache
def optimum(problem):
    """By brute force, whose own schedule must pass the checker. None if there is no schedule."""
    truth = brute_force(problem)
    if truth.schedule is not None:
        assert makespan.check(problem, truth.schedule).objective == truth.objective
    return truth.objective


def hold_against_brute_force(problems, method, *, exact, **limits):
    """No result may say anything false, and those of an exact method must be proofs."""
    for problem in problems:
        result = makespan.solve(problem, method, **{"workers": 1, "time_limit": 60, **limits})
        best, context = optimum(problem), (result, problem.to_dict())
        if best is None:
            assert result.status in (["infeasible"] if exact else ["infeasible", "unknown"]), (
                context
            )
        else:
            assert result.objective is not None, context
            assert result.bound is None or result.bound <= best, context
            assert result.objective >= best, context
            assert result.status == "optimal" or not exact, context


def assert_repeats(problem, method, **limits):
    """The clock cuts a kernel's work into calls. A slow machine must find what a fast one does."""
    found = []
    for seconds in (0, 1000):
        with patch.object(pacing, "_CALL_SECONDS", seconds):
            result = makespan.solve(problem, method, 60, 1, 7, **limits)
        found.append((result.schedule, result.bound))
    assert result.schedule is not None
    assert found[0] == found[1]
    return result


def halfway(good, poor):
    """A target for two workers. What they find in so many iterations depends on their timing."""
    return (good + poor) // 2


def certified(problem, path, method="lcg", **limits):
    """The result, after the checker has found in the file just what it claims."""
    result = makespan.solve(problem, method, **{"workers": 1, **limits}, certificate=path)
    finding = makespan.certify(problem, path)
    assert finding.valid, (finding.reason, problem.to_dict())
    claims = [(x.status, x.objective, x.bound) for x in (finding, result)]
    assert claims[0] == claims[1]
    return result


def altered(schedule, index, **changes):
    rows = list(schedule)
    rows[index] = rows[index]._replace(**changes)
    return makespan.Schedule(rows)


def broken_rules(problem, schedule):
    return [violation.rule for violation in makespan.check(problem, schedule).violations]


def findings(problem, schedule):
    """Each violation as (rule, jobs, time, message)."""
    return [
        (v.rule, v.jobs, v.time, v.message) for v in makespan.check(problem, schedule).violations
    ]


def rows(text):
    """Jobs are parted by "|", steps by "," and pieces by spaces. A piece is like "2:5@0#1": from 2
    to 5, on machine 0, in mode 1."""
    found = []
    for job, steps in enumerate(text.split("|")):
        for step, pieces in enumerate(steps.split(",")):
            for piece in pieces.split():
                piece, _, mode = piece.partition("#")
                piece, _, machine = piece.partition("@")
                machine = int(machine) if machine.isdigit() else machine or None
                start, end = map(int, piece.split(":"))
                found.append(
                    makespan.Row(job, step, machine, start, end, int(mode) if mode else None)
                )
    return makespan.Schedule(found)
