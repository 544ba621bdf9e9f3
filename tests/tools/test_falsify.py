import time
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import makespan
from makespan.models.problems import KINDS
from makespan.verify import brute_force, strategies
from makespan.verify.enumeration import general as enumeration
from makespan.verify.falsifying import falsifier, hunt
from makespan.verify.falsifying.shapes import Shape
from makespan.verify.falsifying.simplifying import shrink
from makespan.verify.processes.solver import Solver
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
    assume(kind != "general" or not enumeration.too_large(problem))
    makespan.assert_optimal(problem, brute_force)


@pytest.mark.parametrize("kind", KINDS)
def test_drawn_problems_have_their_size_and_form(kind):
    for seed, jobs in enumerate([1, 2, 5, 50] * 3):
        shape = Shape(kind, jobs, max_time=3, positive=seed > 3, min_jobs=jobs)
        problem = shape.drawn(Random(seed))
        assert problem.num_jobs == jobs
        assert shape.admits(problem)
    zeros = Shape(kind, 50, max_time=3).drawn(Random(0))
    assert not Shape(kind, positive=True).admits(zeros)


def test_a_crash_on_large_instances_is_found_and_shrunk_to_its_size(monkeypatch):
    monkeypatch.setattr(falsifier, "_ROUND_SIZE", 5)

    def fragile(problem):
        assert problem.num_jobs < 33
        return by_release(problem)

    report = makespan.falsify("single-machine", fragile, "valid", iterations=6, positive=True)
    assert report.problem == makespan.SingleMachine([(1, 1, 1)] * 33)
    assert report.to_dict()["largest_jobs"] == 50


def test_workers_share_the_tries_and_keep_to_the_size(command):
    limits = ["--iterations", 40, "--time-limit", 60, "--max-jobs", 9, "--workers", 2]
    method = ["--method", f"{__file__}:by_release", "--claim", "valid"]
    done = command("falsify", "single-machine", *method, *limits, "--json")
    assert (done.code, done.json["tried"], done.json["largest_jobs"]) == (0, 40, 9)
    assert done.json["worst_ratio"] > 1


def test_a_method_that_is_only_slow_on_large_instances_is_not_refuted(monkeypatch):
    monkeypatch.setattr(hunt, "_PATIENT", 0.1)

    def slow(problem):
        time.sleep(60 * (problem.num_jobs > 10))
        return by_release(problem)

    report = makespan.falsify("single-machine", slow, "valid", iterations=8, time_limit=60)
    assert (report.found, report.too_slow_at) == (False, 14)
    assert "with 14 jobs the method gave no answer" in str(report)


def test_an_exact_method_that_runs_out_of_time_on_large_instances_is_not_refuted():
    def attempt(problem, limits, **_):
        if problem.num_jobs <= 10:
            return makespan.solve(problem, "cpsat", 60, 1)
        late = [10**6 * (job + 1) for job in range(problem.num_jobs)]
        return makespan.Result(schedule=problem.schedule(late), seconds=limits.seconds)

    solver = Solver("slow", attempt, frozenset({"native"}))
    report = makespan.falsify("single-machine", solver, "optimal", iterations=8, time_limit=60)
    assert (report.found, report.too_slow_at) == (False, 14)


def test_shrinking_drops_every_feature_but_the_one_that_matters():
    def has_limit(problem):
        return any(lag.max is not None for lag in problem.lags)

    small = shrink(
        next(filter(has_limit, makespan.generate("general,n=9,share=1,count=9"))), has_limit
    )
    lag = {"from": (0, 0), "to": (0, 0), "max": 0}
    assert small.named(None) == makespan.General([{"steps": [{"duration": 0}]}], lags=[lag])


def test_a_general_method_that_ignores_a_feature_is_caught_by_it(monkeypatch):
    monkeypatch.setattr(falsifier, "_ROUND_SIZE", 20)

    def one_by_one(problem):
        ends = problem.mode_duration[problem.first_mode[:-1]].cumsum()
        return problem.schedule([0, *ends[:-1]])

    limits = {"iterations": 25, "time_limit": 60, "max_jobs": 6}
    harmless = makespan.falsify("general", one_by_one, "valid", features="modes+terms", **limits)
    assert not harmless.found
    report = makespan.falsify("general", one_by_one, "valid", features="modes+releases", **limits)
    assert report.problem.num_modes == 1
    assert report.problem.job_release[0] + report.problem.step_earliest[0] == 1
