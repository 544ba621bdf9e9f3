import pickle

import numpy as np
import pytest

from makespan import FlowShop, InputError, JobShop, PeriodicJit, Project, Schedule, SingleMachine

FROM_LISTS_AND_ARRAYS = [
    (SingleMachine, [[1, 2, 3], [4, 5, 6]]),
    (FlowShop, [[1, 2], [3, 4]]),
    (JobShop, [[[0, 3], [1, 2]], [[1, 4], [0, 1]]]),
    (Project, [1, 2]),
    (lambda jobs: PeriodicJit(jobs, 8), [[1, 2], [3, 4]]),
]


@pytest.mark.parametrize(("build", "data"), FROM_LISTS_AND_ARRAYS)
def test_problems_take_arrays_and_never_change(build, data):
    array = np.array(data)
    problem = build(array)
    assert problem == build(data) == build(array.astype(float)) == build(array.astype(np.uint8))
    array += 1
    assert problem == build(data)
    for copy in (problem, pickle.loads(pickle.dumps(problem))):
        assert copy == problem
        assert not any(v.flags.writeable for v in vars(copy).values() if isinstance(v, np.ndarray))
        with pytest.raises(AttributeError):
            copy.scale = 2


def test_decimal_times_are_scaled_exactly():
    problem = SingleMachine([(0.1 + 0.2, 1.005, 2)])
    assert (problem.scale, problem.jobs) == (1000, [(300, 1005, 2000)])
    assert problem.to_dict()["jobs"] == [{"release": 0.3, "duration": 1.005, "tail": 2}]


def test_the_sum_of_all_times_may_reach_the_limit_but_not_pass_it():
    assert FlowShop([[2**53 - 1, 1]]).durations.sum() == 2**53
    for durations in ([[2**53, 1]], [[2**70]], [[2**53] * 2048], [[2**50, 0.5]]):
        with pytest.raises(InputError, match=r"2\^53"):
            FlowShop(durations)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: JobShop([]), "at least one job"),
        (lambda: JobShop([[]]), "at least one step"),
        (lambda: JobShop([[(0, 1), 5]]), r"operations\[1\]: expected \(machine, duration\)"),
        (lambda: JobShop([[(-1, 1)]]), r"operations\[0\].machine"),
        (lambda: JobShop([[(0, True)]]), "expected a number"),
        (lambda: JobShop([[(0, "3")]]), "expected a number"),
        (lambda: JobShop([[(0, 1)]], job_names=["a", "b"]), "2 names"),
        (lambda: FlowShop([[1, 2], [3]]), r"jobs\[1\].durations: expected a row of length 2"),
        (lambda: FlowShop(np.zeros((1001, 1000))), "limit of 1,000,000"),
        (lambda: FlowShop([[float("inf")]]), "expected a number"),
        (lambda: SingleMachine(duration=[1], tail=[1], due=[1]), "not a mix"),
        (lambda: SingleMachine(duration=[1, 2], tail=[1]), "tail: expected one for each"),
        (lambda: Project([1, 1], successors=[["b"], ["a"]], job_names=["a", "b"]), "a -> b -> a"),
        (lambda: Project([1], successors=[[1]]), "no job 1"),
        (lambda: PeriodicJit([(1, 1)] * 10_001, 5), "10,000"),
        (lambda: Schedule([(0, 1)]), r"schedule\[0\]"),
    ],
)
def test_a_bad_problem_is_refused_with_place_and_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()
