import csv
import errno
import os
import random
from contextlib import suppress
from pathlib import Path

import openpyxl
import pytest

import makespan
from makespan import FlowShop, InputError, JobShop, PeriodicJit, Project, Resource, SingleMachine
from makespan.models.formats.hints import Hints
from makespan.models.formats.reading import build, entries_in
from makespan.verify import brute_force
from tests.formats import test_text

NAMES = ["=Welle", "<b>$x$", "工程"]
ONE = SingleMachine([(0, 2, 1), (1.5, 3, 0), (2, 1, 7)])
DUE = SingleMachine(duration=[1, 2, 3], due=[-1, 5, 4], job_names=NAMES)
LINE = FlowShop([[1, 2, 0], [3, 4, 5], [2, 2, 1]])
SHOP = JobShop([[(0, 3), (1, 2)], [(1, 4), (0, 0), (1, 1)], [(2, 2)]])
NAMED_SHOP = JobShop([[("-x", 1.25), ("007", 2)], [("007", 1)], [("-x", 2)]], job_names=NAMES)
PLAN = Project([2, 3, 1], [[1, 0], [2, 1], [0, 1]], [2, 1], [[1], [], []])
SPLIT = Project(
    [2, 3, 1],
    [[1], [2], [0]],
    [Resource(2, name="@crew")],
    [[1, 2], [], []],
    [True, False, False],
    job_names=NAMES,
)
SHIFTS = Project([2], [[1]], [Resource(calendar=[(3, 1), (1, 0)])])
PERIODIC = PeriodicJit([(2, 3), (1, 8), (9, 2)], 8, [[0, 1, 2], [3, 0, 4], [5, 6, 0]], 2)
EVERY = [ONE, DUE, LINE, SHOP, NAMED_SHOP, PLAN, SPLIT, SHIFTS, PERIODIC]


@pytest.mark.parametrize(
    ("problem", "suffix"),
    [(problem, ".json") for problem in EVERY]
    + [(p, s) for p in EVERY if p not in (SHIFTS, NAMED_SHOP) for s in (".csv", ".tsv", ".xlsx")]
    + [(p, ".txt") for p in (ONE, LINE, SHOP, PLAN)]
    + [(test_text.PLAN, ".sm"), (test_text.PLAN, ".rcp")],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_problem_reads_back_the_same(tmp_path, problem, suffix):
    makespan.write(problem, path := tmp_path / f"problem{suffix}")
    assert makespan.read(path) == problem


@pytest.mark.parametrize(
    "problem",
    [
        JobShop([[(0, 2)], [(1, 1)]]),
        JobShop([[(1, 2)]]),
        FlowShop([[1]]),
        FlowShop([[1, 2]]),
        SingleMachine([(1, 2, 3)]),
        Project([1, 2]),
    ],
)
def test_the_smallest_problems_read_back_too(tmp_path, problem):
    makespan.write(problem, path := tmp_path / "problem.txt")
    assert makespan.read(path) == problem


@pytest.mark.parametrize(
    ("problem", "suffix"),
    [
        (DUE, ".txt"),
        (SPLIT, ".rcp"),
        (SHIFTS, ".sm"),
        (SHIFTS, ".csv"),
        (PERIODIC, ".txt"),
        (SHOP, ".rcp"),
        (SHOP, ".doc"),
        (JobShop([[("a", 1)], [("A", 1)]]), ".csv"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, problem, suffix):
    with pytest.raises(InputError):
        makespan.write(problem, tmp_path / f"problem{suffix}")
    assert not list(tmp_path.iterdir())


def test_lost_names_are_noted(tmp_path):
    notes = []
    makespan.write(NAMED_SHOP, tmp_path / "shop.txt", on_note=notes.append)
    assert "names" in notes[0]


@pytest.mark.parametrize("problem", [DUE, LINE, NAMED_SHOP, SPLIT, PERIODIC])
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_schedule_reads_back_the_same(tmp_path, problem, suffix):
    result = brute_force(problem)
    makespan.write(result, path := tmp_path / f"schedule{suffix}")
    assert makespan.read_schedule(path, problem) == result.schedule


def test_a_schedule_survives_a_spreadsheet(saved):
    text = (
        "Job;Name;Step;Machine;Start;End\r\n0;#NAME?;0;-X;0;1,25\r\n"
        "0;#NAME?;1;7;1,25;3,25\r\n1;b;0;7;0;1\r\n2;??;0;-x;1,25;3,25\r\n;;;;;\r\n"
    )
    schedule = makespan.read_schedule(saved(text.encode("utf-16")), NAMED_SHOP)
    assert makespan.check(NAMED_SHOP, schedule).objective == 325


def test_a_schedule_may_name_jobs_and_leave_out_steps(saved):
    text = (
        "job,machine,start,duration\n工程,-x,0,2\n=Welle,007,3.25,2\n"
        "=Welle,-x,2,1.25\n<b>$x$,007,0,1"
    )
    assert (
        makespan.check(NAMED_SHOP, makespan.read_schedule(saved(text), NAMED_SHOP)).objective == 525
    )


def test_names_stay_text(tmp_path):
    result = brute_force(NAMED_SHOP)
    for name in ("s.csv", "s.xlsx"):
        makespan.write(result, tmp_path / name)
    makespan.write(NAMED_SHOP, tmp_path / "model.lp")
    with (tmp_path / "s.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.DictReader(file))["name"] == "'=Welle"
    cell = openpyxl.load_workbook(tmp_path / "s.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == ("=Welle", "s")
    assert "Welle" not in (tmp_path / "model.lp").read_text()


def test_a_full_disk_spares_the_older_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    makespan.write(ONE, path := tmp_path / "problem.json")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="no space left"):
        makespan.write(LINE, path)
    assert makespan.read(path) == ONE
    assert list(tmp_path.iterdir()) == [path]


def test_any_bytes_give_a_problem_or_an_input_error(tmp_path):
    samples = [
        text.encode() for text in (test_text.PSPLIB, test_text.TWO_MATRICES, test_text.MATRIX)
    ]
    for problem in EVERY:
        for suffix in (".json", ".csv", ".txt"):
            with suppress(InputError):
                makespan.write(problem, path := tmp_path / f"sample{suffix}")
                samples.append(path.read_bytes())
    pieces = [
        b"",
        b"0",
        b"-1",
        b"1.5",
        b"1e400",
        b"9" * 30,
        b"\n",
        b" ",
        b",",
        b";",
        b'"',
        b"\0",
        b"\xff",
        b"\x83\x41",
        b"[]",
        b"{}",
        b"null",
        b"true",
        b"#",
        b"x",
        b"Times\n",
        "²".encode(),
    ]
    source, read = random.Random(0), 0
    for _ in range(int(os.environ.get("FUZZ_CASES", 6000))):
        data = bytearray(source.choice(samples))
        for _ in range(source.randint(1, 3)):
            at = source.randrange(len(data) + 1)
            data[at : at + source.choice([0, 1, 1, 1, 2, 9, 999])] = source.choice(pieces)
        hints = Hints(source.choice([None] * 10 + list(makespan.models.problems.KINDS)))
        with suppress(InputError):
            for entry in entries_in(bytes(data), hints, source.choice(["", ".csv", ".rcp"])):
                read += isinstance(build(entry, hints), makespan.Problem)
    assert read > 100


@pytest.mark.parametrize("path", sorted(Path("tests/samples/version-1").glob("*.problem.json")))
def test_files_of_version_1_still_open(path):
    problem = makespan.read(path)
    for saved in path.parent.glob(path.name.replace("problem.json", "schedule.*")):
        assert (
            makespan.check(problem, makespan.read_schedule(saved, problem)).objective
            == brute_force(problem).objective
        )
