"""What a plan for the floor costs beyond its rows."""

import tempfile
import time
from pathlib import Path

import makespan
from benchmarks.protocol import Line
from makespan.models.formats import schedules

HOURS = "Mon-Fri 06:00-14:00,14:30-22:00"


def _seconds(function, *arguments, **options):
    began = time.process_time()
    function(*arguments, **options)
    return time.process_time() - began


def _plain_and_whole(jobs):
    (problem,) = makespan.generate(f"job-shop,n={jobs},m=20")
    schedule = problem.schedule(problem.step_duration.cumsum() - problem.step_duration)
    result = makespan.Result(schedule=schedule, problem=problem)
    dates = makespan.WorkingTime("2027-01-04 06:00", "minutes", HOURS, "2027-12-24")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.xlsx")
        return (
            _seconds(schedules.write_result, result, path),
            _seconds(makespan.write, result, path, time=dates),
        )


def workbook(bench):
    """The peer is the plain workbook: one sheet of rows, without dates."""
    (_, small), (plain, large) = map(_plain_and_whole, (1250, 5000))
    return Line(
        "a plan's workbook with dates, of 25,000 and 100,000 steps",
        f"{small:.1f} and {large:.1f} s",
        f"{plain:.1f} s for the plain workbook of 100,000",
        f"{large / plain:.2f} of its time",
    )


ROWS = {"planning-workbook": workbook}
