"""Plans with dates, and their workbook."""

import io
import random
from datetime import datetime, timedelta

import openpyxl
import pytest

import makespan
from makespan import FlowShop, General, InputError, JobShop, Result, Schedule
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.problems.source import Source
from makespan.verify import brute_force
from tests.formats.test_writing import EVERY

FRIDAY = WorkingTime("2030-01-04 06:00", "hours", "Mon-Fri 06:00-14:00")
WORKS = General(
    [
        {
            "name": "=hub",
            "due": 6,
            "family": "steel",
            "steps": [
                {"name": "cut", "machine": "saw [1/2]", "duration": 8},
                {"name": "<r>face</r>", "machine": "Summary", "duration": 1.5},
            ],
        },
        {"name": "007", "family": "brass", "steps": [{"machine": "saw [1/2]", "duration": 2}]},
    ],
    [{"name": "saw [1/2]", "setups": 1}, "Summary"],
    families=["steel", "brass"],
).with_source(Source(columns={"Customer": ["N", "N", "S"], "End": ["a", "b", "c"]}, time=FRIDAY))
PLAN = Result(schedule=WORKS.schedule([0, 80, 90]), problem=WORKS, objective=110)


@pytest.fixture
def book(tmp_path):
    makespan.write(PLAN, tmp_path / "plan.xlsx")
    return openpyxl.load_workbook(tmp_path / "plan.xlsx")


def saved_again(book):
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_at_a_break_an_end_is_before_it_and_a_start_after_it():
    first, second, _ = PLAN.to_dict()["schedule"]
    assert (first["end_at"], second["start_at"]) == ("2030-01-04T14:00:00", "2030-01-07T06:00:00")


def test_new_columns_follow_the_old_ones(tmp_path):
    makespan.write(PLAN, tmp_path / "plan.csv")
    assert (tmp_path / "plan.csv").read_text().split("\n")[0] == (
        "job,name,step,machine,start,end,operation,mode,start_at,end_at,Customer,End (given)"
    )


def test_the_workbook_has_the_rows_a_summary_the_jobs_and_each_machine(book):
    assert book.sheetnames == ["Schedule", "Summary", "Jobs", "saw  1 2", "Summary (2)"]
    assert "1 of 2 jobs" in dict(book["Summary"].values)["late"]
    assert records(book["Jobs"])[0] == {
        "Job": "=hub",
        "Start": datetime(2030, 1, 4, 6),
        "End": datetime(2030, 1, 7, 7, 30),
        "Due": datetime(2030, 1, 4, 12),
        "Late by (hours)": 3.5,
        "Customer": "N",
    }
    listed = [(row["Job"], row["Setup before (hours)"]) for row in records(book["saw  1 2"])]
    assert listed == [("=hub", None), ("007", 1)]
    assert records(book["Summary (2)"])[0]["Operation"] == "<r>face</r>"
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert makespan.read_schedule(saved_again(book), WORKS) == PLAN.schedule


def test_many_machines_share_a_sheet_with_a_page_each(tmp_path):
    line = FlowShop([[1] * 70])
    makespan.write(brute_force(line), tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Machines"]
    assert (sheet.max_row, len(sheet.row_breaks)) == (71, 69)


@pytest.mark.parametrize(
    "changes",
    [{"E4": 12, "F4": 14}, {"I4": datetime(2030, 1, 7, 10), "J4": datetime(2030, 1, 7, 12)}],
)
def test_whichever_of_time_and_date_was_changed_counts(book, changes):
    for place, value in changes.items():
        book["Schedule"][place] = value
    assert makespan.check(WORKS, saved_again(book)).objective == 140


def test_a_time_and_a_date_that_differ_are_refused_unless_the_plan_is_an_earlier_one():
    document = PLAN.to_dict()
    document["schedule"][2]["end_at"] = "2030-01-07T10:00:00"
    with pytest.raises(InputError, match=r"schedule\[2\]: the end 11 is 2030-01-07 09:00"):
        makespan.check(WORKS, document)
    assert makespan.read_schedule(document, WORKS, earlier=True)[2].end == 120


def test_dates_count_under_another_start():
    thursday = WorkingTime("2030-01-03 06:00", "hours", FRIDAY.hours)
    assert makespan.check(WORKS, PLAN.to_dict(), time=thursday).objective == 190


@pytest.mark.parametrize(
    ("unit", "rows", "objective"),
    [
        ("hours", "0,14/1/2030 6:00,14/1/2030 8:00\n0,1/2/2030 1:00 PM,4/2/2030 7:00", 169),
        ("days", "0,2030-01-04,2030-01-07\n0,2030-01-08,2030-01-09", 4),
    ],
)
def test_a_schedule_may_be_in_dates_alone(unit, rows, objective):
    time = WorkingTime("2030-01-04 00:00", unit, "Mon-Fri 06:00-14:00")
    file = io.StringIO(f"Job,Start,Finish\n{rows}")
    assert makespan.check(JobShop([[(0, 2), (1, 2)]]), file, time=time).objective == objective


@pytest.mark.parametrize("problem", EVERY)
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_every_kind_reads_back_by_its_dates(tmp_path, problem, suffix):
    result = brute_force(problem)
    makespan.write(result, path := tmp_path / f"plan{suffix}", time=FRIDAY)
    assert makespan.read_schedule(path, problem, time=FRIDAY) == result.schedule


def test_times_and_dates_convert_both_ways_without_loss():
    source = random.Random(0)
    for _ in range(60):
        start = datetime(2029, 12, 20) + timedelta(minutes=source.randrange(30_000))
        hours = source.choice(["Mon-Fri 22:00-06:00", "Mon-Sat 06:00-12:00,12:30-22:00", None])
        time = WorkingTime(start, source.choice(["minutes", "hours", "days"]), hours, "2030-01-01")
        problem = JobShop([[(0, source.choice([0, 0.25, 1, 8, 480]))] for _ in range(6)])
        starts = [source.randrange(40) * problem.scale * source.choice([1, 8]) for _ in range(6)]
        result = Result(schedule=problem.schedule(starts), problem=problem)
        rows = result.to_dict(time=time)["schedule"]
        for row in rows:
            del row["start"], row["end"]
        again = makespan.read_schedule({"schedule": rows}, problem, time=time)
        assert again == Schedule(result.schedule)
