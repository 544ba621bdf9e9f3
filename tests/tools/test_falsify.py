import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import makespan
from makespan.models.problems import KINDS
from makespan.verify import brute_force, strategies
from tests.tools import liars


def by_release(problem):
    return sorted(range(problem.num_jobs), key=lambda job: problem.release[job])


def test_a_find_is_shrunk_confirmed_and_saved(command, tmp_path):
    path = tmp_path / "found.json"
    done = command(
        "falsify", "single-machine", "--method", f"{__file__}:by_release", "--out", path, "--json"
    )
    assert (done.code, done.json["found"]) == (1, True)
    problem = makespan.read(path)
    assert (problem.to_dict(), problem.num_jobs) == (done.json["problem"], 2)
    assert max(map(max, problem.jobs)) <= 2
    optimum = brute_force(problem).objective
    assert [oracle["objective"] for oracle in done.json["oracles"]] == [optimum, optimum]
    assert done.json["result"]["objective"] > optimum


def test_the_search_steers_towards_a_ratio():
    report = makespan.falsify(
        "single-machine", by_release, "ratio=1.5", time_limit=None, iterations=5000
    )
    assert report.result.objective > 1.5 * brute_force(report.problem).objective


@pytest.mark.parametrize(
    ("liar", "reason"), [(liars.all_at_once, "invalid"), (liars.raises, "oops")]
)
def test_invalid_schedules_and_failures_break_every_claim(liar, reason):
    assert reason in makespan.falsify("job-shop", liar, "valid").reason


def test_finding_nothing_is_not_called_a_proof():
    report = makespan.falsify("job-shop", liars.serial, "valid", iterations=30, time_limit=60)
    assert (report.found, report.tried) == (False, 30)
    assert "none in 30 tries, which is not a proof" in str(report)


def test_assert_optimal_takes_a_schedule_or_a_function():
    shop = makespan.JobShop([[(0, 3), (1, 2)], [(1, 4), (0, 1)]])
    makespan.assert_optimal(shop, [[0, 4], [0, 4]])
    for wrong, message in (
        (liars.serial, "10, and the optimum is 6"),
        (liars.all_at_once, "invalid"),
        (liars.false_infeasible, "said infeasible"),
    ):
        with pytest.raises(AssertionError, match=message):
            makespan.assert_optimal(shop, wrong)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=15, deadline=None, derandomize=True, database=None)
@given(data=st.data())
def test_brute_force_passes_assert_optimal_on_the_strategies(kind, data):
    problem = data.draw(strategies.problems(kind, max_jobs=3, max_time=4, variants=True))
    assert problem.kind == kind
    makespan.assert_optimal(problem, brute_force)
