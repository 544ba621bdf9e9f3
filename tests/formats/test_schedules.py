import io
import json
import random
import re
from dataclasses import replace

import pytest

import makespan
from makespan import General, InputError, JobShop, Project, Result, Row, Schedule
from makespan.models.problems.source import Source
from makespan.verify import brute_force
from makespan.verify.answers import as_schedule
from tests.general.instances import tiny

ROUTES = [[("saw", 3), ("mill", 4), ("saw", 1)], [("mill", 2), ("saw", 5)]]
STEPS = [(0, 0, "saw", 0, 3), (0, 1, "mill", 3, 7), (0, 2, "saw", 8, 9)]
PLAN = Schedule([*STEPS, (1, 0, "mill", 0, 2), (1, 1, "saw", 3, 8)])
HALVES = JobShop([[("saw", 1.5), ("mill", 2.25)], [("saw", 1)]], job_names=["hub", "rim"])
KILN = General(
    [
        {
            "name": "vase",
            "steps": [
                {"name": "fire", "machine": "kiln", "duration": 5, "resumable": True},
                {
                    "modes": [
                        {"machine": "kiln", "duration": 1, "cost": 2},
                        {"machine": "kiln", "duration": 1},
                    ]
                },
            ],
        }
    ],
    [{"name": "kiln", "calendar": [[2, 1], [3, 0]]}],
)


def shop(step_names=None):
    return JobShop(ROUTES, job_names=["hub", "rim"], step_names=step_names)


def table(header, *columns):
    rows = zip(*columns, PLAN, strict=True)
    lines = [",".join(map(str, [*cells, *row[2:]])) for *cells, row in rows]
    return io.StringIO("\n".join([f"{header},Machine,Start,End", *lines]))


NAMES = ["hub"] * 3 + ["rim"] * 2
TENS = [["10", "20", "30"], ["10", "20"]]
WORDS = [["cut", "face", "cut"], ["face", "cut"]]


@pytest.mark.parametrize(
    ("labels", "header", "columns"),
    [
        (None, "Job,Step", [NAMES, [1, 2, 3, 1, 2]]),
        (None, "Job,Step", [[1, 1, 1, 2, 2], [0, 1, 2, 0, 1]]),
        (None, "Order", [[" HUB "] * 3 + ["Rim"] * 2]),
        (None, "Job,Op", [NAMES, [10, 20, 30, 10, 20]]),
        (TENS, "Job,Op", [NAMES, [10, 20, 30, "10.0", "020"]]),
        (TENS, "job,step", [NAMES, [0, 1, 2, 0, 1]]),
        ([["2", "1", "0"], ["1", "0"]], "Job,Op", [NAMES, [2, 1, 0, 1, 0]]),
        (WORDS, "Job,Operation", [NAMES, ["Cut", "Face", "Cut", "Face", "Cut"]]),
        (None, "job,name,step", [[1, 1, 1, 0, 0], NAMES, [0, 1, 2, 0, 1]]),
        (TENS, "job,name,step,operation", [[0] * 5, NAMES, [0] * 5, [10, 20, 30, 10, 20]]),
    ],
)
def test_rows_are_matched_as_the_user_means_them(labels, header, columns):
    assert makespan.read_schedule(table(header, *columns), shop(labels)) == PLAN


@pytest.mark.parametrize(
    ("header", "columns", "message"),
    [
        ("job,name,step", [[0, 0, 0, 1, 1], ["rim"] * 3 + ["hub"] * 2, [0, 1, 2, 0, 1]], "needs"),
        ("job,name,step", [[0, 0, 0, 1, 1], ["hub"] * 3 + ["cog"] * 2, [0, 1, 2, 0, 1]], "'cog'"),
        ("Job,Op", [NAMES, [10, 20, 30, 10, 1]], r"no step '1'.*step 1 \(20\) is not scheduled"),
    ],
)
def test_a_wrong_name_is_never_overruled_by_an_index(header, columns, message):
    finding = makespan.check(shop(TENS), table(header, *columns))
    assert not finding.valid
    assert re.search(message, " ".join(map(str, finding.violations)))


def test_a_project_is_matched_by_its_own_ids():
    plan = Project([2, 3], successors=[[1], []], job_names=["dig", "pour"])
    plan = plan.with_source(Source(job_ids=["1", "0"]))
    assert makespan.check(plan, io.StringIO("ID,Start,Finish\n1,0,2\n0,2,5")).objective == 5


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,start\nhub,0", "columns job, step, start and end; found 'job', 'start'"),
        ("job,start,end\nhub,0,3\ncog,1,2", "line 3: the problem has no job named 'cog'"),
        ("job,start,end\nhub,,3", "line 2: the start is missing"),
        ("job,start,end\nhub,soon,3", "line 2: start: expected a number"),
        ("job,start,end\nhub,1,5,3", "line 2: it has 4 cells"),
        ("job,start,end\nhub,2030-01-07 06:00,2030-01-07 06:03", "line 2: .*--start"),
        ('[{"job": [0], "start": 0, "end": 3}]', r"schedule\[0\].job"),
        ('{"status": "unknown", "schedule": null}', "its status is unknown"),
    ],
)
def test_a_fault_in_a_schedule_is_named(text, message):
    with pytest.raises(InputError, match=message):
        makespan.check(shop(), io.StringIO(text))


def test_a_dict_and_a_frame_are_in_the_users_unit_and_a_list_in_ticks():
    result = brute_force(HALVES)
    assert makespan.check(HALVES, result.to_dict()).objective == result.objective == 375
    assert makespan.gantt(HALVES, result.to_dict()).axes
    assert "whole ticks of 0.01" in str(makespan.check(HALVES, result.to_dict()["schedule"]))
    pytest.importorskip("pandas")
    frame = result.to_frame()
    assert (frame["name"][1], frame["end"][1]) == ("hub", 3.75)
    for given in (frame, frame[::-1].set_index("name").drop(columns=["job", "step"])):
        assert makespan.check(HALVES, given).objective == 375


def test_a_result_follows_its_jobs_into_another_order():
    swapped = JobShop(ROUTES[::-1], job_names=["rim", "hub"])
    assert makespan.check(swapped, Result(schedule=PLAN, problem=shop())).objective == 9


def test_an_earlier_plan_loses_the_rows_of_what_is_gone():
    now = JobShop(
        [[("saw", 1)], ROUTES[0][1:]], job_names=["cog", "hub"], step_names=[None, ["20", "30"]]
    )
    old = Result(schedule=PLAN, problem=shop(TENS))
    assert list(as_schedule(now, old, earlier=True)) == [(1, 0, "mill", 3, 7), (1, 1, "saw", 8, 9)]


def test_the_general_plain_form_is_starts_with_modes():
    pieces = [(0, 0, "kiln", a, b, 0) for a, b in ((0, 2), (5, 7), (10, 11))]
    expected = Schedule([*pieces, Row(0, 1, "kiln", 11, 12, 1)])
    assert as_schedule(KILN, [[0, (11, 1)]]) == expected
    assert makespan.check(KILN, io.StringIO(json.dumps([[0, [11, 1]]]))).terms["cost"] == 0
    assert "closed" in str(makespan.check(KILN, [[3, (11, 1)]]))
    with pytest.raises(InputError, match=r"give \(start, mode\)"):
        makespan.check(KILN, [[0, 11]])
    text = "job,start,end,mode\nvase,0,2,0\nvase,5,7,0\nvase,10,11,0\nvase,11,12,0"
    assert makespan.check(KILN, io.StringIO(text)).terms["cost"] == 2


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_general_schedule_reads_back_with_its_modes(tmp_path, suffix):
    solved = 0
    for seed in range(25):
        problem = tiny(random.Random(seed))
        if (result := brute_force(problem)).schedule:
            makespan.write(replace(result, problem=problem), path := tmp_path / f"plan{suffix}")
            assert makespan.read_schedule(path, problem) == result.schedule
            solved += 1
    assert solved > 5
