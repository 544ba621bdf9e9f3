"""The chain holds the makespan in place, and a late job's time adds up."""

import pytest

import makespan
from tests.flow_shop import instances as flow_shops
from tests.general.instances import tiny
from tests.job_shop import instances as job_shops
from tests.periodic_jit import instances as periodic
from tests.project import instances as projects
from tests.single_machine import instances as single_machines
from tests.support import seeded

MAKERS = [tiny, job_shops.tiny, flow_shops.tiny, projects.tiny, single_machines.tiny, periodic.tiny]


def solved(make, count):
    results = (makespan.solve(problem, "cpsat", workers=1) for problem in seeded(make, count))
    return [(result.problem, result) for result in results if result.schedule is not None]


def test_a_job_shop_chain_has_no_gap_from_zero_to_the_makespan():
    for problem, result in solved(job_shops.tiny, 30):
        chain = makespan.explain(problem, result).chain
        assert [0, *(link.end for link in chain)] == [*(c.start for c in chain), result.objective]


@pytest.mark.parametrize("make", MAKERS)
def test_no_step_of_the_chain_can_start_earlier_and_waits_add_up(make):
    for problem, result in solved(make, 60 if make is tiny else 15):
        explanation = makespan.explain(problem, result)
        for link in explanation.chain:
            earlier = [
                row._replace(start=row.start - 1, end=row.end - 1) if row[:2] == link[:2] else row
                for row in result.schedule
            ]
            assert link.rule == "idle" or not makespan.check(problem, earlier).valid, link
        for late in explanation.late:
            rows = [row for row in result.schedule if row.job == late.job]
            busy = {time for row in rows for time in range(row.start, row.end)}
            assert (late.end, late.work) == (max(row.end for row in rows), len(busy))
            assert all(wait.time > 0 for wait in late.waits)
        assert str(explanation).startswith("The chain that sets")


def late_order():
    press = {"name": "press", "setups": 2, "closed": [[6, 9]]}
    jobs = [
        {"name": "A", "family": "white", "steps": [{"machine": "press", "duration": 4}]},
        {"name": "B", "family": "red", "release": 1, "due": 8, "steps": [
            {"name": "form", "machine": "press", "duration": 3}, {"machine": "oven", "duration": 1},
        ]},
    ]  # fmt: skip
    problem = makespan.General(jobs, [press, "oven"], families=["white", "red"])
    return problem, problem.schedule([0, 9, 12])


def test_a_late_job_is_told_what_it_waited_for():
    explanation = makespan.explain(*late_order())
    assert [link.message for link in explanation.chain] == [
        "nothing: the plan begins",
        "press, busy with A, and a setup of 2, and then open time",
        "the step before it",
    ]
    (late,) = explanation.to_dict()["late"]
    assert (late["lateness"], late["work"]) == (5, 4)
    assert {wait["message"]: wait["time"] for wait in late["waits"]} == {
        "press, busy with A": 3,
        "setups on press": 2,
        "press to open": 3,
    }


def test_an_invalid_schedule_is_refused():
    problem, _ = late_order()
    with pytest.raises(makespan.InputError, match="only a valid schedule"):
        makespan.explain(problem, problem.schedule([0, 1, 12]))


def test_the_command_tells_of_late_jobs_and_of_conflicts(command, tmp_path):
    document = late_order()[0].to_dict()
    document["jobs"][1]["due"] = 2
    makespan.write(makespan.General.from_dict(document), path := tmp_path / "p.json")
    said = command("solve", path, "--method=cpsat", "--explain").out
    assert all(
        text in said for text in ("1 of 2 jobs: B by", "press, in use", "Late jobs", "--out")
    )
    assert command("solve", path, "--method=cpsat", "--explain", "--json").json["explanation"][
        "late"
    ]

    document["jobs"][1]["deadline"] = 4
    makespan.write(makespan.General.from_dict(document), path)
    done = command("solve", path, "--method=cpsat")
    assert done.code == 3
    assert "B must end by its deadline, 4" in done.out
    assert "B (deadline 4) needs 4, and has 3" in done.out


def test_check_explains_and_draws_a_schedule_from_elsewhere(command, tmp_path):
    makespan.write(makespan.JobShop([[("saw", 2)], [("saw", 3)]]), shop := tmp_path / "shop.json")
    plan, page = tmp_path / "plan.csv", tmp_path / "plan.html"

    def checked(second, *options):
        plan.write_text(f"job,step,machine,start,end\n0,0,saw,0,2\n{second}\n")
        page.unlink(missing_ok=True)
        return command("check", shop, plan, "--explain", "--gantt", page, *options)

    assert "saw, busy with job 0" in checked("1,0,saw,2,5").out
    chain = checked("1,0,saw,2,5", "--json").json["explanation"]["chain"]
    assert [link["job"] for link in chain] == [0, 1]
    overlapping = checked("1,0,saw,1,4", "--json")
    assert (overlapping.code, overlapping.json["explanation"]) == (1, None)
    assert "not valid" in page.read_text()
    assert "not drawn" in checked("1,0,mill,2,5").err
    assert not page.exists()


def test_work_that_ends_at_midnight_is_told_by_its_last_day(command, tmp_path):
    (path := tmp_path / "week.csv").write_text("Task,Days,After\ndig,2,\nlay,3,dig\n")
    options = ("--start", "2027-01-04", "--hours", "Mon-Fri", "--method", "cpsat", "--explain")
    out = command("solve", path, *options).out
    assert "Wed 2027-01-06 00:00  Fri 2027-01-08 24:00" in out
