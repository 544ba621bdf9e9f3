"""What holds for all six kinds of problem and all their methods."""

from functools import partial
from importlib import import_module

import pytest

import makespan
from makespan.methods import METHODS
from makespan.models import cpsat_model, milp_model
from makespan.verify.falsifying.simplifying import retimed
from tests.support import (
    assert_repeats,
    beside_its_kernels,
    hold_against_brute_force,
    optimum,
    seeded,
)

MID_SIZED = {
    "single-machine": "mine,n=40,type=3",
    "flow-shop": "flow-shop,n=30,m=12",
    "job-shop": "job-shop,n=12,m=12",
    "project": "project,n=50,slack=0.1",
    "periodic-jit": "chiba,n=40,m=3",
    "general": "plant,n=12,terms=true",
}
KINDS = [beside_its_kernels(kind, kind) for kind in METHODS]
ALL = [(kind, method) for kind, methods in METHODS.items() for method in methods.values()]
EVERY = [beside_its_kernels(kind, kind, method.name) for kind, method in ALL]
NATIVE = [beside_its_kernels(kind, kind, m.name) for kind, m in ALL if m.family != "oracle"]


def tiny(kind, count, seed):
    instances = import_module(f"tests.{kind.replace('-', '_')}.instances")
    make = instances.plain if kind == "project" else instances.tiny
    if kind == "general":  # with a schedule, and an optimum that scales with the times
        make = partial(make, features=("modes", "setups", "renewables", "releases", "orders"))
    problems = seeded(make, count, seed)
    return [problem for problem in problems if problem.num_jobs > 1]


def taken_by(method, problems):
    if (problems[0].kind, method) == ("flow-shop", "johnson"):
        return [makespan.FlowShop(problem.durations[:, :2]) for problem in problems]
    return problems


@pytest.mark.parametrize(("kind", "method"), NATIVE)
def test_a_search_that_is_stopped_early_says_nothing_false(kind, method):
    problems = taken_by(method, tiny(kind, 30, seed=11))
    for iterations in (1, 3, 12):
        hold_against_brute_force(problems, method, exact=False, iterations=iterations)


@pytest.mark.parametrize(("kind", "method"), EVERY)
def test_no_time_is_never_infeasible_and_keeps_the_initial_schedule(kind, method):
    (problem,) = makespan.generate(MID_SIZED[kind])
    assert makespan.solve(problem, method, 0.01).status != "infeasible"
    given = makespan.solve(problem, iterations=200, workers=1)
    if (kind, method) != ("flow-shop", "johnson"):
        assert makespan.solve(problem, method, 0.01, initial=given).objective <= given.objective


@pytest.mark.parametrize(("kind", "method"), NATIVE)
def test_a_seed_and_an_iteration_limit_repeat_a_run(kind, method):
    (problem,) = taken_by(method, makespan.generate(MID_SIZED[kind]))
    assert_repeats(problem, method, iterations=300)


@pytest.mark.parametrize(("kind", "method"), [p for p in EVERY if p.values[1] != "milp"])
def test_times_beyond_32_bits_stay_exact(kind, method):
    factor = 2**40 + 1
    for small in taken_by(method, tiny(kind, 10, seed=12)):
        large = retimed(small, lambda time: time * factor)
        best = optimum(small) * (1 if kind == "periodic-jit" else factor)
        result = makespan.solve(large, method, 60, 1, iterations=2000)
        assert result.bound is None or result.bound <= best
        assert best <= result.objective
        assert result.objective == best or method not in ("auto", "bnb", "carlier", "cpsat")


@pytest.mark.parametrize("build", [cpsat_model, milp_model])
@pytest.mark.parametrize("kind", KINDS)
def test_a_model_has_the_optimum_and_takes_a_constraint(kind, build):
    for problem in tiny(kind, 6, seed=13):
        best = optimum(problem)
        assert build(problem, best - 1).solve().status == "infeasible"
        model = build(problem, best + 40)
        start = model.solve().schedule.starts()[0]
        assert model.solve().objective == best
        add = model.model.add if build is cpsat_model else model.model.addConstraint
        add(model.start(0, 0) >= start + 1)
        assert model.solve().schedule.starts()[0] > start


@pytest.mark.parametrize("kind", KINDS)
def test_a_chart_is_drawn_with_its_objective(kind, tmp_path):
    (problem,) = makespan.generate(MID_SIZED[kind])
    result = makespan.solve(problem, iterations=10, workers=1)
    makespan.gantt(problem, result.schedule).savefig(tmp_path / "chart.svg")
    assert f"{problem.objective_name} {result.objective}" in (tmp_path / "chart.svg").read_text()


@pytest.mark.parametrize("spec", MID_SIZED.values())
def test_an_instance_depends_only_on_its_spec_number_and_seed(spec):
    first, second = makespan.generate(f"{spec},count=2")
    assert makespan.generate(spec) == [first]
    assert first.named(None) != second.named(None)
    assert first.named(None) != makespan.generate(spec, seed=1)[0].named(None)


@pytest.mark.parametrize("spec", MID_SIZED.values())
def test_problems_of_one_size_and_name_have_hashes_of_their_own(spec):
    problems = [problem.named(None) for problem in makespan.generate(f"{spec},count=9")]
    copies = [type(problem).from_dict(problem.to_dict()) for problem in problems]
    assert list(map(hash, copies)) == list(map(hash, problems))
    assert len(set(map(hash, problems))) == len(problems)
