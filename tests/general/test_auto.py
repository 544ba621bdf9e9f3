from collections import Counter

import pytest

import makespan
from makespan import Model
from makespan.auto.cores import core_of
from makespan.verify import brute_force
from tests.flow_shop import instances as flow_shops
from tests.general.instances import tiny
from tests.job_shop import instances as job_shops
from tests.project import instances as projects
from tests.single_machine import instances as one_machine
from tests.support import hold_against_brute_force, optimum, seeded

NEARLY_PURE = (
    "releases",
    "deadlines",
    "lags",
    "waits",
    "renewables",
    "closed",
    "calendars",
    "budgets",
)


def nearly_pure(random):
    return tiny(random, NEARLY_PURE, 0.3)


def test_auto_proves_every_tiny_problem():
    hold_against_brute_force(seeded(tiny, 60), "auto", exact=True)


def test_a_core_is_a_relaxation_and_exact_where_it_leaves_nothing_out():
    seen = Counter()
    for problem in seeded(nearly_pure, 250):
        if (core := core_of(problem)) is None or core.problem.num_steps > 6:
            continue
        best, relaxed = optimum(problem), brute_force(core.problem).objective
        assert best is None or relaxed <= best, problem.to_dict()
        assert core.left_out or relaxed == best, problem.to_dict()
        seen[core.problem.kind, bool(core.left_out)] += 1
    assert min(seen[kind, loose] for kind in ("job-shop", "project") for loose in (0, 1)) > 10


def test_a_core_hands_back_valid_schedules_from_any_start():
    for problem in seeded(nearly_pure, 60):
        hold_against_brute_force([problem], "auto", exact=True)
        if (first := makespan.solve(problem, "dispatch")).schedule:
            assert makespan.solve(problem, initial=first, workers=1).objective == optimum(problem)


@pytest.mark.parametrize(
    "make", [job_shops.tiny, flow_shops.tiny, projects.plain, one_machine.tiny]
)
def test_a_pure_problem_goes_to_its_own_engines(make):
    kinds = Counter()
    for problem in seeded(make, 25):
        model = Model.of(problem)
        model.minimize(model.objective or "max-tardiness")
        result = makespan.solve(model, workers=1)
        assert (result.status, result.objective) == ("optimal", max(0, optimum(problem)))
        kinds[result.stats.get("solved_as")] += 1
    assert kinds[problem.kind] > 5


def test_one_harmless_rule_costs_nothing():
    (shop,) = makespan.generate("job-shop,n=8,m=8")
    model, best = Model.of(shop), makespan.solve(shop)
    model.jobs[max(best.schedule, key=lambda row: row.start * (row.step == 0)).job].release = 1
    model.jobs[1].deadline = best.objective
    model.minimize(makespan=3)
    result = makespan.solve(model)
    assert (result.status, result.objective) == ("optimal", 3 * best.objective)
    assert result.stats["solved_as"] == "job-shop"
