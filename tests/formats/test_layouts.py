"""A reading of lines of numbers is the problem that they state, or it is refused."""

import random
from contextlib import suppress

import pytest

import makespan
from makespan import FlowShop, General, InputError, JobShop, Project, SingleMachine
from makespan.models.formats.hints import Hints
from makespan.models.formats.reading import build, entries_in, pick
from makespan.verify import brute_force
from tests.formats.test_text import FROM_ONE, LINE, MATRIX, PAIRS, PLAN, PSPLIB, SHOP

BY_JOB = "11 15\n12 16\n13 17\n14 18\n"
NUMBERED = "1 11 15\n2 12 16\n3 13 17\n4 14 18\n"
WIDE = FlowShop([[21, 22, 23, 24], [25, 26, 27, 28]])
FLEXIBLE = "2 2 1.33\n2  2 1 5 2 3  1 2 4\n1  1 1 6\n"
OPEN = "2 2\nprocessing times :\n5 1\n1 4\nmachines :\n1 2\n1 2\n"
LAGS = "2 1 0 0\n0 1 2 1 2 [0] [0]\n1 1 2 2 3 [1] [4]\n2 1 2 1 3 [-2] [6]\n3 1 0\n"
LAGS += "0 1 0 0\n1 1 4 2\n2 1 6 1\n3 1 0 0\n3\n"
MODES = (
    PSPLIB.replace("0   N", "1   N")
    .replace(" 2 1 1 4", " 2 2 1 4")
    .replace(
        " 1 1 0 0\n 2 1 4 2\n 3 1 6 3\n 4 1 0 0",
        "1 1 0 0 0\n2 1 4 2 1\n2 1 2 9\n3 1 6 3 1\n4 1 0 0 0",
    )
    .replace("R 1\n    4", "R 1 N 1\n4 5")
)


def read(text, **hints):
    hints = Hints(**hints)
    return build(pick(entries_in(text.encode(), hints), None), hints)


@pytest.mark.parametrize(
    ("text", "hints", "expected"),
    [
        ("2 3\n1 0 5 1 7 2 4\n2 2 6 0 8 1 9\n", {}, SHOP),
        ("job mach time\n--- ---\n0 0 5 1 7 2 4\n1 2 6 0 8 1 9\n", {}, SHOP),
        ("2 3\n3 0 5 1 7 2 4\n3 2 6 0 8 1 9\n", {}, SHOP),
        ("2 3\n0 3 0 5 1 7 2 4\n1 3 2 6 0 8 1 9\n", {}, SHOP),
        ("2 3\nJob 1: 0 5 1 7 2 4\nJob 2: 2 6 0 8 1 9\n", {}, SHOP),
        ("2 3\nMachines\n1 2 3\n3 1 2\nTimes\n5 7 4\n6 8 9\n", {}, FROM_ONE),
        (f"{PAIRS}optimum\n27\nbest sequence\n1 2\n", {}, SHOP),
        (
            "0 50 0 70\n1 60 0 80\n",
            {"kind": "job-shop"},
            JobShop([[(0, 50), (0, 70)], [(1, 60), (0, 80)]]),
        ),
        (f"4 2\n{NUMBERED}", {}, LINE),
        (f"Job M1 M2\n{NUMBERED}", {}, LINE),
        (NUMBERED, {"kind": "flow-shop"}, LINE),
        ("J1 21 22 23 24\nJ2 25 26 27 28\n", {}, WIDE),
        ("M1 M2 M3 M4\n21 22 23 24\n25 26 27 28\n", {}, WIDE),
        (f"2 4\n{MATRIX}", {"transpose": True}, LINE),
        (f"2 4\n{MATRIX}", {"transpose": True, "kind": "flow-shop"}, LINE),
        (f"4 2\nprocessing times:\n{BY_JOB}", {"kind": "flow-shop"}, LINE),
        ("21 22 23 24\n25 26 27 28\n", {"transpose": True}, WIDE),
        ("2\n1 0 4 9\n2 2 3 1\n", {}, SingleMachine([(0, 4, 9), (2, 3, 1)])),
        (OPEN, {"kind": "job-shop"}, JobShop([[(1, 5), (2, 1)], [(1, 1), (2, 4)]])),
    ],
)
def test_the_cells_and_the_options_settle_a_reading(text, hints, expected):
    assert read(text, **hints) == expected


@pytest.mark.parametrize(
    ("text", "hints", "message"),
    [
        (MATRIX * 3, {}, r"a machine \(--format taillard\) or a job \(--transpose\)"),
        (f"2 4\n{MATRIX}", {}, r"a job \(--problem flow-shop\) or a machine \(--transpose\)"),
        ("0 50 0 70\n1 60 0 80\n", {}, "--format standard.*--format taillard"),
        ("2 3\n1 1 2 3\n1 1 1 2\n", {}, "--format standard.*--format flexible"),
        (f"{PAIRS}release dates\n0 12\n", {}, "line 5: .*no place for 'release dates'"),
        (f"{PAIRS}Release times: 0 12\n", {}, "line 4: .*no place for"),
        (f"4 2\n{MATRIX}setup times\n{MATRIX}", {}, "line 5: .*no place for 'setup times'"),
        (f"{PAIRS}and also\n0 1 1 1 2 1\n", {}, "line 5: these numbers are no part"),
        (f"oven 9 9 9 9\n{MATRIX}", {}, "line 1: these numbers are no part"),
        (OPEN, {"kind": "project"}, "leave out --problem"),
        (OPEN, {"transpose": True}, "only a flow shop's matrix"),
        (PSPLIB, {"transpose": True}, "only a flow shop's matrix"),
        (FLEXIBLE, {"kind": "job-shop"}, "general"),
        (FLEXIBLE[:-3], {}, "line 3: .*cut short"),
        (FLEXIBLE.replace("1 1 6", "1 3 6"), {}, "line 3: there is no machine 3"),
        (LAGS.replace("[1] [4]", "[1]"), {}, "line 3: expected 2 successors"),
        (MODES.replace("2 1 2 9\n", ""), {}, "mode 2 of job 2"),
    ],
)
def test_what_is_unclear_or_left_over_is_refused(text, hints, message):
    with pytest.raises(InputError, match=message):
        read(text, **hints)


def test_due_dates_beside_a_shop_get_a_note():
    notes = []
    assert read(f"{PAIRS}due dates\n20 30\n", note=notes.append) == SHOP
    assert "'due dates' does not count" in notes[0]


@pytest.mark.parametrize(
    ("text", "suffix", "optimum"),
    [(FLEXIBLE, ".fjs", 7), (OPEN, ".txt", 6), (LAGS, ".sch", 7), (MODES, ".mm", 10)],
)
def test_general_layouts_are_read_and_written(tmp_path, text, suffix, optimum):
    problem = read(text)
    assert isinstance(problem, General)
    assert brute_force(problem).objective == optimum
    for ending in (suffix, ".txt", ".json"):
        makespan.write(problem, path := tmp_path / f"problem{ending}")
        assert makespan.read(path, on_note=lambda _: None) == problem


@pytest.mark.parametrize("suffix", [".sm", ".rcp"])
def test_projects_get_the_dummies_that_other_readers_need(tmp_path, suffix):
    from ortools.scheduling.python import rcpsp

    for project, added in ((Project([4, 6], [[2], [3]], [4]), 1), (PLAN, 0)):
        notes = []
        makespan.write(project, path := tmp_path / f"plan{suffix}", on_note=notes.append)
        assert (makespan.read(path), len(notes)) == (PLAN, added)
        parser = rcpsp.RcpspParser()
        assert parser.parse_file(str(path))
        tasks = parser.problem().tasks
        assert [task.recipes[0].duration for task in tasks] == [0, 4, 6, 0]
        assert [list(task.successors) for task in tasks] == [[1, 2], [3], [3], []]


def layouts_of(source):
    """A random shop, and its header and rows in one of the layouts that people use."""
    jobs, machines = source.randint(3, 7), source.randint(2, 6)
    times = [[source.randint(1, 99) for _ in range(machines)] for _ in range(jobs)]
    header, first = [jobs, machines], source.randint(0, 1)
    if source.random() < 0.4:
        rows = source.choice([times, list(zip(*times, strict=True))])
        if rows is times and (jobs == machines or source.random() < 0.5):
            rows = [[job, *row] for job, row in enumerate(rows, first)]
        return FlowShop(times), header, rows
    orders = [source.sample(range(first, first + machines), machines) for _ in times]
    routes = [list(zip(*pair, strict=True)) for pair in zip(orders, times, strict=True)]
    if source.random() < 0.2:
        return JobShop(routes), header, times + orders
    lead = source.choice([[], ["job"], ["count"], ["job", "count"]])
    rows = [
        [*({"job": job, "count": machines}[what] for what in lead), *sum(route, ())]
        for job, route in enumerate(routes, source.randint(0, 1))
    ]
    return JobShop(routes), source.choice([header, header, None]), rows


def test_a_mangled_file_gives_its_problem_or_a_refusal():
    source, count = random.Random(0), 0
    for _ in range(3000):
        problem, header, rows = layouts_of(source)
        gap = source.choice([" ", "\t", "   ", ";"])
        lines = [gap.join(map(str, row)) for row in filter(None, [header, *rows])]
        for extra in source.sample(
            ["", "# note 1 2", "week twelve", "-----"], source.randint(0, 2)
        ):
            lines.insert(source.randint(0, len(lines)), extra)
        text = "\n".join(lines)
        with suppress(InputError):
            found = read(text, note=(notes := []).append)
            if found.kind == "single-machine":  # `n 3` above rows of three is also a public layout
                assert "--problem flow-shop" in notes[-1]
                found = read(text, kind="flow-shop")
            assert found == problem, text
            count += 1
    assert count > 1200
