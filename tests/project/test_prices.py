"""The bound from the sets of jobs that can run together, and the beam search on its prices."""

import networkx
import pytest
from ortools.linear_solver.pywraplp import Solver

import makespan
from makespan.heuristics.project import beam, together
from makespan.heuristics.project.bound import lower_bound
from makespan.heuristics.project.network import network_of
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.project.instances import changed, crowded, plain, tiny
from tests.support import optimum, seeded

SMALL = [*seeded(tiny, 150), *seeded(lambda random: crowded(random, 6), 60)]
SOLVABLE = [problem for problem in SMALL if problem.duration.any()]


def priced(problem):
    network, run = network_of(problem), Run(Limits(60, workers=2, iterations=5000))
    return network, together.prices_of(network, run), run


def able_to_run_together(problem):
    graph = networkx.DiGraph(dict(enumerate(problem.successors)))
    capacities = [resource.capacity for resource in problem.resources]
    return [
        sorted(jobs)
        for jobs in networkx.antichains(graph)
        if (problem.demands[jobs].sum(axis=0) <= capacities).all()
    ]


def best_of_all_prices(problem):
    program = Solver.CreateSolver("GLOP")
    prices = [program.NumVar(0, 1, "") for _ in problem.duration]
    for jobs in able_to_run_together(problem):
        program.Add(program.Sum(prices[job] for job in jobs) <= 1)
    program.Maximize(problem.duration @ prices)
    program.Solve()
    return program.Objective().Value()


def test_the_bound_holds_and_often_beats_the_plain_one():
    stronger = 0
    for problem in SOLVABLE:
        if (best := optimum(problem)) is not None:
            network, _, run = priced(problem)
            assert (run.bound or 0) <= best, problem.to_dict()
            stronger += (run.bound or 0) > lower_bound(network)
    assert stronger > 20


def test_the_prices_approach_those_of_the_linear_program(monkeypatch):
    monkeypatch.setattr(together, "_OUTLIER", 100)
    reached = most = 0
    for problem in seeded(lambda random: crowded(random, 9, unit=100), 10):
        bound, limit = priced(problem)[2].bound, best_of_all_prices(problem)
        assert bound < limit + 1
        reached, most = reached + bound, most + limit
    assert reached > 0.99 * most


def test_the_sets_are_all_that_can_run_together(monkeypatch):
    monkeypatch.setattr(together, "_OUTLIER", 100)
    for problem in seeded(lambda random: crowded(random, 9), 30):
        network = network_of(problem)
        sets, found = together._all_sets(network, Run(Limits(60))), [frozenset()]
        for parent, place in zip(sets.parent[1:], sets.job[1:], strict=True):
            found.append(found[parent] | {network.order[place]})
        assert sorted(map(sorted, found)) == sorted(able_to_run_together(problem))


def test_the_bound_holds_when_jobs_are_left_out_for_lack_of_room(monkeypatch):
    monkeypatch.setattr(together, "_SETS_A_JOB", 12)
    outcomes = set()
    for problem in seeded(lambda random: crowded(random, 14), 40):
        _, prices, run = priced(problem)
        assert (run.bound or 0) <= makespan.solve(problem, "bnb", 60, 1).bound
        outcomes.add(prices is None)
    assert outcomes == {True, False}


def test_a_wide_beam_finds_optima_from_both_ends():
    problems = [*seeded(plain, 80), *seeded(lambda random: crowded(random, 6), 60)]
    missed = 0
    for problem in filter(lambda problem: problem.duration.any(), problems):
        network, prices, run = priced(problem)
        beam.widen(problem, network, prices, run)
        if run.objective is not None:
            assert makespan.check(problem, run.schedule).objective == run.objective
        missed += run.objective != optimum(problem)
    assert missed < 10


@pytest.mark.parametrize("splittable", [False, True])
def test_auto_closes_much_of_the_gap_of_a_long_tight_project(splittable):
    (problem,) = makespan.generate("project,n=1200,arcs=6,slack=0.05")
    problem = changed(problem, splittable=[splittable and job % 50 == 0 for job in range(1200)])
    auto, again, ga = (
        makespan.solve(problem, method, None, 1, iterations=4000)
        for method in ("auto", "auto", "ga")
    )
    assert auto.gap < ga.gap / 2
    assert auto.objective < ga.objective
    assert auto.schedule == again.schedule


def test_a_beam_takes_more_jobs_at_once_than_it_has_places_for():
    size = 30
    problem = makespan.Project([5] * size, [[1]] * size, [20])
    run = Run(Limits(60, iterations=100))
    beam.widen(problem, network_of(problem), problem.duration / 100, run)
    assert makespan.check(problem, run.schedule).objective == 10
