"""The past stays, nothing else starts before now, and few steps move."""

import random

import pytest

import makespan
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.planning.conflicts.sifting import Sieve
from tests.flow_shop import instances as flow_shops
from tests.general.instances import tiny
from tests.job_shop import instances as job_shops
from tests.project import instances as projects
from tests.single_machine import instances as single_machines
from tests.support import seeded


def solve(problem):
    return makespan.solve(problem, "cpsat", workers=1)


def replan(problem, old, now, **options):
    return makespan.replan(problem, old, now, "cpsat", 60, 1, **options)


def places(result):
    """Machine and start, by the job's name and the step."""
    names, rows = result.problem.job_names, sorted(result.schedule, key=lambda row: -row.start)
    return {(names[row.job] or row.job, row.step): (row.machine, row.start) for row in rows}


def hold(old, new, now):
    before, after = places(old), places(new)
    for step, place in after.items():
        if step in before and before[step][1] < now:
            assert place == before[step]
        else:
            assert place[1] >= now
    assert new.moved == sum(before.get(step, place) != place for step, place in after.items())
    assert makespan.check(new.problem, new.schedule).objective == new.objective


def shop(routes, **fields):
    jobs = [
        {"name": name, "steps": [{"machine": m, "duration": time} for m, time in route]}
        | fields.get(name, {})
        for name, route in routes.items()
    ]
    return makespan.General(jobs, fields.get("machines", ["saw", "mill"]))


@pytest.mark.parametrize(
    "make", [tiny, job_shops.tiny, flow_shops.tiny, projects.plain, single_machines.tiny]
)
def test_an_unchanged_problem_keeps_its_optimal_plan(make):
    for number, problem in enumerate(seeded(make, 12)):
        if (old := solve(problem)).schedule is not None:
            new = replan(problem, old, number % 6)
            assert (new.status, new.objective, new.moved) == ("optimal", old.objective, 0)
            assert places(new) == places(old)


def best_by_trying_all_starts(routes, before, now):
    """The least makespan, and with it the fewest moves."""
    steps = [(name, k, *step) for name, route in routes.items() for k, step in enumerate(route)]
    last = max(now, *(start + 3 for _, start in before.values())) + sum(s[3] for s in steps)

    def extend(placed, horizon):
        if len(placed) == len(steps):
            moves = sum(before.get(s[:2], (0, at))[1] != at for s, at in placed)
            yield max(at + s[3] for s, at in placed), moves
            return
        name, k, machine, time = step = steps[len(placed)]
        old = before.get((name, k), (0, now))[1]
        for start in [old] if old < now else range(now, horizon):
            is_free = all(
                at + s[3] <= start or (s[0] != name and (s[2] != machine or start + time <= at))
                for s, at in placed
            )
            if is_free and start + time <= horizon:
                yield from extend([*placed, (step, start)], horizon)

    return next(filter(None, (min(extend([], end), default=None) for end in range(last))), None)


def test_the_makespan_is_least_and_then_the_moves():
    source, outcomes = random.Random(0), set()

    def route(length):
        return [(source.choice(["saw", "mill"]), source.randint(1, 3)) for _ in range(length)]

    for _ in range(25):
        routes = {"A": route(2), "B": route(1), "C": route(1)}
        old, now = solve(shop(routes)), source.randint(0, 3)
        changed = {"new": route(2), "B": routes["B"], "A": routes["A"]}
        changed["B"] = [(machine, source.randint(1, 3)) for machine, _ in changed["B"]]
        new = replan(shop(changed), old, now)
        best = best_by_trying_all_starts(changed, places(old), now)
        assert (new.schedule and (new.objective, new.moved)) == best
        if best:
            hold(old, new, now)
            outcomes.add(new.moved)
    assert outcomes >= {0, 1, 2}


def test_a_poor_plan_with_any_features_gets_no_worse():
    for number, problem in enumerate(seeded(tiny, 25, seed=1)):
        old = solve(problem.with_objective("flow-time" if number % 2 else "cost"))
        if old.schedule is not None:
            new = replan(problem, old, number % 5)
            hold(old, new, number % 5)
            assert new.objective <= makespan.check(problem, old.schedule).objective


def test_a_breakdown_under_a_running_step_is_a_conflict():
    routes = {"A": [("saw", 4), ("mill", 2)], "B": [("mill", 1)]}
    down = shop(routes, machines=[{"name": "saw", "closed": [[2, 9]]}, "mill"])
    result = replan(down, solve(shop(routes)), 2)
    assert (result.status, result.problem) == ("infeasible", down)
    assert [rule.message for rule in result.conflict] == [
        "A step 0 began at 0 on saw",
        "saw is closed from 2 to 9",
    ]


def test_now_may_be_a_date():
    time = WorkingTime("2027-01-08 12:00", "hours", "Mon-Fri 06:00-14:00")
    old = solve(shop({"A": [("saw", 1)]}))
    new = replan(shop({"A": [("saw", 1)], "B": [("saw", 1)]}), old, "2027-01-09 10:00", time=time)
    assert new["B", 0].start == 2


def test_what_cannot_be_planned_again_is_refused():
    problem = shop({"A": [("saw", 4)]})
    old = solve(problem)
    (periodic,) = makespan.generate("chiba,n=3,m=1")
    for arguments, message in [
        ((shop({"A": [("mill", 4)]}), old, 1), "A began at 0 on saw, but can no longer run there"),
        ((shop({"Z": [("saw", 4)]}), old, 1), "no step in common"),
        ((problem, old, "2027-01-04"), "a date needs --start"),
        ((periodic, solve(periodic), 1), "cannot be planned again"),
    ]:
        with pytest.raises(makespan.InputError, match=message):
            replan(*arguments)


def test_the_command_reads_its_own_plan_back(command, tmp_path):
    routes = {"A": [("saw", 2.5), ("mill", 2)], "B": [("saw", 3), ("mill", 1)]}
    makespan.write(shop(routes), tmp_path / "old.json")
    makespan.write(shop({"rush": [("mill", 1)], **routes}), tmp_path / "new.json")
    for suffix in ("xlsx", "csv", "json"):
        plan = tmp_path / f"plan.{suffix}"
        command("solve", tmp_path / "old.json", "--method", "cpsat", "--out", plan)
        done = command(
            "solve",
            tmp_path / "new.json",
            "--method=cpsat",
            "--replan",
            plan,
            "--now=0.75",
            "--json",
        )
        assert (done.json["objective"], done.json["moved"]) == (6.5, 0)
        assert done.json["schedule"][0]["start"] >= 0.75
    assert "go together" in command("solve", tmp_path / "new.json", "--now", "3").err


def test_a_breakdown_in_a_long_past_is_found_in_a_few_questions(monkeypatch):
    routes = {f"J{k}": [("saw", 2), ("mill", 2)] for k in range(40)}
    down = shop(routes, machines=[{"name": "saw", "closed": [[61, 70]]}, "mill"])
    old = [[2 * k, 2 * k + 2] for k in range(40)]
    asked, probe = [], Sieve._probe
    monkeypatch.setattr(Sieve, "_probe", lambda *given: asked.append(given) or probe(*given))
    assert [rule.message for rule in replan(down, old, 61).conflict] == [
        "J30 step 0 began at 60 on saw",
        "saw is closed from 61 to 70",
    ]
    assert len(asked) <= 10
