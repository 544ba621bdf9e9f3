"""The native search for general problems: annealing, drafts and the flexible tabu search."""

import random

import pytest

import makespan
from makespan.exercises import exercises
from makespan.heuristics.general import annealing, flexible
from makespan.heuristics.general.dispatch import dispatch
from makespan.heuristics.general.drafts import best_draft
from makespan.heuristics.general.priorities import priorities_of
from makespan.heuristics.general.solutions import Task
from makespan.models.runs.limits import Limits
from makespan.models.runs.run import Run
from tests.general.instances import tiny
from tests.general.shops import shop, work
from tests.support import assert_repeats, halfway, optimum, seeded


def search(problem, iterations, workers=1, **limits):
    return makespan.solve(problem, "local-search", 60, workers, iterations=iterations, **limits)


def alone(part, problem, iterations):
    """The run of one part of the search, whose objective the checker has confirmed."""
    task = Task.of(problem, Run(Limits(seconds=60, iterations=iterations)))
    part(task, dispatch(task, priorities_of(problem, task.shop, task.network, "fifo")))
    assert makespan.check(problem, task.run.schedule).objective == task.run.objective
    return task.run


def flexible_shop(random, jobs, steps, machines, shortest=1, releases=0):
    def step():
        chosen = random.sample(range(machines), random.randint(1, 2))
        return {"modes": [work(random.randint(shortest, 9), machine) for machine in chosen]}

    routes = [
        {"release": random.randint(0, releases), "steps": [step() for _ in range(steps)]}
        for _ in range(jobs)
    ]
    return shop(*routes, machines=[{}] * machines)


def flexible_shop_with_breaks(open_for, closed_for=1):
    jobs = flexible_shop(random.Random(1), 12, 8, 8).to_dict()["jobs"]
    calendar = [(open_for, 1), (closed_for, 0)]
    return makespan.General(jobs, [{"calendar": calendar, "repeat": True}] * 8)


def open_shop(random, jobs, machines, longest=30):
    routes = [[work(random.randint(1, longest), m) for m in range(machines)] for _ in range(jobs)]
    return shop(*({"order": "any", "steps": s} for s in routes), machines=[{}] * machines)


def plant(options):
    return makespan.generate(f"plant,n=25,{options}")[0]


LARGER = {
    "plant": lambda: plant("crew=true"),
    "plant with all rules": lambda: plant("calendars=true,assemblies=true,lags=true,terms=true"),
    "flexible": lambda: flexible_shop(random.Random(1), 15, 12, 12),
    "open": lambda: open_shop(random.Random(1), 9, 9),
}


def test_it_nearly_always_finds_the_optimum_of_tiny_problems():
    problems = [problem for problem in seeded(tiny, 300) if optimum(problem) is not None]
    missed = [p for p in problems if search(p, 3000, target=optimum(p)).objective != optimum(p)]
    assert len(missed) < len(problems) / 20


def test_it_claims_nothing_where_there_is_no_schedule():
    problems = [problem for problem in seeded(tiny, 150) if optimum(problem) is None]
    assert {search(problem, 200).status for problem in problems} == {"unknown"}


def test_mixes_of_all_features_get_valid_schedules():
    problems = makespan.generate("general,n=10,count=30")
    found = [(p, result) for p in problems if (result := search(p, 3000)).schedule is not None]
    assert len(found) > 25
    for problem, result in found:
        assert makespan.check(problem, result.schedule).objective == result.objective
        assert result.bound <= result.objective


@pytest.mark.parametrize("name", LARGER)
def test_it_beats_the_rule_and_repeats_with_a_seed(name):
    problem = LARGER[name]()
    first, again, other = (search(problem, 3000, seed=seed) for seed in (1, 1, 2))
    by_rule = makespan.solve(problem, "dispatch", 60, 1).objective
    assert first.schedule == again.schedule != other.schedule
    assert first.objective < by_rule
    target = halfway(first.objective, by_rule)
    assert search(problem, None, workers=2, target=target).objective <= target


@pytest.mark.parametrize("method", ["local-search", "auto"])
def test_the_search_for_each_structure_repeats_however_its_work_is_cut_up(method):
    for problem in (*exercises("general"), flexible_shop_with_breaks(40)):
        reached = assert_repeats(problem, method, iterations=1500).objective
        assert_repeats(problem, method, iterations=1500, target=reached * 21 // 20)


@pytest.mark.parametrize("name", ["plant", "plant with all rules", "flexible"])
def test_it_goes_on_from_the_initial_schedule(name):
    problem = LARGER[name]()
    good = search(problem, 20_000)
    assert search(problem, 300, seed=1).objective > good.objective
    assert search(problem, 300, seed=1, initial=good.schedule).objective <= good.objective


def test_the_annealing_improves_on_the_drafts_and_they_on_a_plain_rule():
    problem = plant("terms=true")
    by_rule = makespan.solve(problem, "dispatch,rule=fifo", 60, 1).objective

    def draft_and_anneal(task, first):
        annealing.solve(task, best_draft(task, first))

    drafted, annealed = (alone(part, problem, 300_000) for part in (best_draft, draft_and_anneal))
    assert annealed.objective < drafted.objective < by_rule


@pytest.mark.parametrize(
    "make",
    [lambda r: flexible_shop(r, 3, 2, 3, shortest=0, releases=3), lambda r: open_shop(r, 2, 3, 4)],
    ids=["flexible", "open"],
)
def test_the_tabu_search_finds_the_optimum_of_tiny_shops(make):
    for problem in seeded(make, 15):
        assert flexible.suits(problem)
        assert alone(flexible.solve, problem, 1000).objective == optimum(problem)


def test_the_tabu_search_never_swaps_a_jobs_steps_around_an_empty_one(monkeypatch):
    def one_move(layout, graph, *state_and_budget):
        moves = search_moves(layout, graph, *state_and_budget[:-1], 1)
        for following in (graph.after, graph.job_after):
            assert (graph.place[following] > graph.place)[: layout.size].all()
        return moves

    search_moves = flexible.search
    monkeypatch.setattr(flexible, "search", one_move)
    problem = shop([work(1), work(0), work(1), work(1)])
    assert alone(flexible.solve, problem, 300).objective == 3


def test_the_tabu_search_gives_up_where_other_rules_spoil_its_schedules():
    run = alone(flexible.solve, flexible_shop_with_breaks(9, 9), 10**6)
    assert run.iterations < 10**5
