"""Bad input gets one message, which begins with its place."""

import copy
from functools import reduce
from operator import getitem

import numpy as np
import pytest

import makespan
from makespan import General, InputError
from makespan.models.problems import sizes
from makespan.models.problems.general import jobs, lags, supplies
from tests.general.shops import shop, work
from tests.support import rows

SHOP = {
    "objective": {"tardiness": 10},
    "permutation": False,
    "families": ["white", "red"],
    "machines": [
        {"name": "press", "setups": [[0, 2], [5, 0]], "family": "white"},
        {"name": "spare", "calendar": [[16, 1]], "repeat": True, "closed": [[40, 48]], "setups": 1},
    ],
    "resources": [{"name": "crew", "capacity": 3}, {"name": "money", "budget": 100}],
    "jobs": [
        {"name": "A", "release": 2, "due": 20, "weight": 2, "max_wait": 4, "order": "chain",
         "steps": [
             {"name": "form", "earliest": 1, "latest": 9, "resumable": True, "modes": [
                 {"machine": "press", "duration": 3, "demands": {"crew": 1}},
                 {"duration": 5, "cost": 4, "demands": [1, 2]}]}]},
        {"name": "B", "deadline": 30, "family": "red", "steps": [work(4, family="white")]},
    ],
    "lags": [{"from": ["B", 0], "to": ["A", "form"], "type": "start-start", "min": 1, "max": 9}],
}  # fmt: skip
STEP, MODE = "jobs[0].steps[0]", "jobs[0].steps[0].modes[0]"


def changed(place, value):
    *path, last = (
        int(key) if key.isdigit() else key
        for key in place.replace("[", ".").replace("]", "").split(".")
    )
    document = copy.deepcopy(SHOP)
    reduce(getitem, path, document)[last] = value
    return document


def refusal(document):
    with pytest.raises(InputError) as error:
        General.from_dict(document)
    return str(error.value)


# Where a value is put, the value, and the message after that place.
FAULTS = [
    (f"{MODE}.machine", "pres", ": unknown machine 'pres' (did you mean 'press'?); choose from"),
    (f"{MODE}.machine", 2, ": there is no machine 2; they are 0 to 1"),
    (f"{MODE}.machine", True, ": expected a machine's name or index, found True"),
    (f"{MODE}.duration", -1, ": must not be negative, found -1"),
    (f"{MODE}.duration", None, ": expected a number, found null"),
    (f"{MODE}.duration", 0.00001, ": 1e-05 has more than 4 decimal places"),
    (f"{MODE}.demands", {"crow": 1}, ": unknown resource 'crow' (did you mean 'crew'?)"),
    (f"{MODE}.demands", [1], ": expected one for each of 2 resources, found 1"),
    (f"{MODE}.demands", [1, 0.5], ": expected a whole number, found 0.5"),
    (f"{MODE}.cost", -1, ": must not be negative"),
    (MODE, {"machine": 0}, ": the key 'duration' is missing"),
    (MODE, work(1, family=0), ": unknown key 'family'"),
    (STEP, {"modes": []}, ": a step needs a duration, or at least one mode"),
    (STEP, {"machine": 0}, ": a step needs a duration, or at least one mode"),
    (f"{STEP}.duration", 3, ": with modes, this belongs in each mode"),
    (f"{STEP}.family", "blue", ": unknown family 'blue'; choose from white, red"),
    (f"{STEP}.resumable", 1, ": expected true or false, found 1"),
    ("jobs[1].steps[0].machine", "oven", ": unknown machine 'oven'"),
    ("jobs[1].steps", [], ": a job needs at least one step"),
    ("jobs[1].family", 2, ": there is no family 2; they are 0 to 1"),
    ("jobs[1].weight", 1.5, ": expected a whole number, found 1.5"),
    ("jobs[1].weight", 10**9 + 1, ": a weight must be at most 1,000,000,000"),
    ("jobs[1].order", "chained", ": unknown order 'chained' (did you mean 'chain'?)"),
    ("jobs[1].release", -1, ": must not be negative"),
    ("jobs[1]", {"steps": [work(1)], "order": "any", "max_wait": 0},
     ".max_wait: it needs the order chain, and this job's is any"),
    ("jobs[1]", {"steps": [work(1)], "dead_line": 0},
     ": unknown key 'dead_line' (did you mean 'deadline'?)"),
    ("jobs", [], ": a problem needs at least one job"),
    ("machines[0].setups", [[0]], ": the matrix is 1 by 1, but it needs a row and a column for "
     "each family, and there are 2"),
    ("machines[0].setups", [[0] * 3] * 3, ": the matrix is 3 by 3"),
    ("machines[0].setups[1]", [0], ": expected a row of length 2 (a matrix is square), found 1"),
    ("machines[0].setups[1][0]", -5, ": must not be negative"),
    ("machines[0].family", "blue", ": unknown family 'blue'"),
    ("machines[1]", "press", ": the name 'press' is already taken"),
    ("machines[1].name", " ", ": it is empty"),
    ("machines[1].calendar", [], ": it needs at least one [length, capacity]"),
    ("machines[1].calendar[0]", [8, 2], ": a machine's capacity is 0 or 1, found 2"),
    ("machines[1].calendar[0]", [0, 1], ": its length must be above 0"),
    ("machines[1].closed[0]", [5, 4], ": it ends before it begins"),
    ("resources[0]", {"name": "crew"}, ": expected one of a capacity, a calendar and a budget"),
    ("resources[0]", {"capacity": 1, "budget": 1}, ": expected one of a capacity"),
    ("resources[0].capacity", 2**53 + 1, ": 9007199254740993 is past the limit of 2^53"),
    ("resources[1].closed", [[0, 1]], ": a budget is used up, and has no closed time"),
    ("resources[1].closed", 5, ": expected a list, found 5"),
    ("families[1]", "white", ": the name 'white' is already taken"),
    ("families[1]", None, ": expected a name, found null"),
    ("lags[0].from", "B", ": expected [job, step], found 'B'"),
    ("lags[0].from", None, ": expected [job, step], found null"),
    ("lags[0].from", ["C", 0], ": unknown job 'C'"),
    ("lags[0].to", ["A", 1], ": there is no step 1; they are 0 to 0"),
    ("lags[0].type", "finish-start", ": unknown type 'finish-start' (did you mean 'end-start'?)"),
    ("lags[0]", {**SHOP["lags"][0], "min": 9.5}, ": its min of 9.5 is above its max of 9"),
    ("lags", [{"from": [0, 0], "to": [1, 0]}, {"from": [1, 0], "to": [0, 0]}],
     ": they form a cycle: B -> A -> B; remove one of these"),
    ("objective", "lateness", ": unknown term 'lateness'"),
    ("objective", {}, ": expected a term, or terms with their weights, found none"),
    ("objective", {"cost": -1}, ": cost: must be at least 0, found -1"),
    ("objective", "cost=x", ": cost: expected a whole weight of 0 or more, found 'x'"),
    ("objective", "flow-time,flow_time", ": the term flow-time is given twice"),
]  # fmt: skip


@pytest.mark.parametrize(("place", "value", "words"), FAULTS, ids=[fault[0] for fault in FAULTS])
def test_a_fault_is_told_at_its_place(place, value, words):
    assert refusal(changed(place, value)).startswith(place + words)


@pytest.mark.parametrize(
    ("place", "value", "message"),
    [
        ("jobs[0].due", None, "objective: tardiness needs due times, and no job has one"),
        ("families", None, "machines[0].family: unknown family 'white'; list the names under"),
        ("jobs[0].name", "B", "lags[0].from: 'B' names more than one job; use an index"),
        ("jobs[0].release", 2**53, "the problem is past the limit of 2^53 on the sum of all times"),
    ],
)
def test_a_fault_between_two_places_is_told_where_it_matters(place, value, message):
    assert refusal(changed(place, value)).startswith(message)


def test_without_names_a_matrix_may_be_larger_than_the_families_but_not_smaller():
    machines = [{"setups": [[0, 1], [1, 0]]}]
    assert shop(work(1, family=0), machines=machines).machines[0].setups.shape == (2, 2)
    with pytest.raises(InputError, match=r"machines\[0\].setups: .* 2 by 2.* go up to 2"):
        shop(work(1, family=2), machines=machines)


def places(value, place=""):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            inner = f"{place}[{key}]" if isinstance(key, int) else f"{place}.{key}".lstrip(".")
            yield inner
            yield from places(value[key], inner)


@pytest.mark.parametrize(
    "value", [None, True, -1, 0.5, 10**30, float("nan"), "x", [[]], {}, np.array([1, 2])], ids=repr
)
def test_any_value_in_any_place_is_refused_or_kept(value):
    for place in places(SHOP):
        try:
            problem = General.from_dict(changed(place, value))
        except InputError as error:
            message = str(error)
        else:
            assert General.from_dict(problem.to_dict()) == problem
            continue
        assert message.startswith(tuple(SHOP)), (place, message)
        assert "\n" not in message


@pytest.mark.parametrize(
    ("module", "limit", "count", "words"),
    [
        (sizes, "MAX_STEPS", 2, "2 steps are past the limit of 1 steps"),
        (jobs, "MAX_MODES", 3, "the modes are past the limit of 2"),
        (jobs, "MAX_DEMANDS", 6, "modes times resources is past the limit of 5"),
        (lags, "MAX_LAGS", 1, "the lags are past the limit of 0"),
        (supplies, "MAX_SETUPS", 4, "the matrices of setups are past the limit of 3 entries"),
    ],
)
def test_a_limit_is_stated_once_it_is_passed(module, limit, count, words, monkeypatch):
    monkeypatch.setattr(module, limit, count)
    General.from_dict(SHOP)
    monkeypatch.setattr(module, limit, count - 1)
    assert refusal(SHOP) == words


def test_the_limit_on_setups_is_for_all_machines_together(monkeypatch):
    monkeypatch.setattr(supplies, "MAX_SETUPS", 7)
    assert "limit of 7 entries" in refusal(changed("machines[1].setups", [[0, 1], [1, 0]]))


def test_huge_times_take_no_longer_to_read_and_to_check():
    far = 10**14
    problem = shop(
        work(2 * far, family=1, demands=[1], resumable=True),
        machines=[{"calendar": [[far, 1], [far, 0]], "setups": far, "family": 0}],
        resources=[{"calendar": [[1, 1], [1, 2]], "closed": [[0, far]]}],
    )
    schedule = rows(f"{2 * far}:{3 * far} {4 * far}:{5 * far}")
    assert makespan.check(problem, schedule).objective == 5 * far
