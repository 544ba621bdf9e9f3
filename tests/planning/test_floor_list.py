"""What the floor is told of a busy paint line."""

import openpyxl
import pytest

import makespan


@pytest.fixture(scope="module")
def plan():
    model = makespan.Model()
    paint = model.machine("paint", setups=1)
    for name, colour in zip("ABCDE", ("red", "red", "red", "blue", "blue"), strict=True):
        model.job(name, due=6, weight=3, family=colour).step(paint, 2)
    problem = model.problem().with_objective("tardiness")
    return makespan.Result(problem=problem, schedule=problem.schedule([0, 2, 4, 7, 9]))


def test_the_list_has_the_colours_and_the_summary_says_what_is_weighted(plan, tmp_path):
    makespan.write(plan, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert [row[:3] for row in book["paint"].values][::4] == [
        ("Job", "Family", "Setup before"),
        ("D", "blue", 1),
    ]
    summary = dict(book["Summary"].values)
    assert (summary["late"][:6], summary["weighted tardy-jobs"]) == ("2 of 5", 6)


def test_a_wait_says_if_more_jobs_were_in_the_way_than_it_names(plan):
    late = makespan.explain(plan.problem, plan).late
    assert [job.waits[0].message for job in late] == [
        "paint, busy with D, C, B and others",
        "paint, busy with C, B and A",
    ]
