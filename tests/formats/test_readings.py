"""A table gives the problem that it states, or a refusal with the cause and a remedy."""

import io
import json
import re
from pathlib import Path

import pytest

import makespan
from makespan import FlowShop, InputError, JobShop, Project, Resource

LINE = FlowShop([[14, 6], [5, 11], [8, 9]])
SHOP = JobShop([[("saw", 4), ("mill", 6)], [("mill", 5), ("saw", 3)]])
FORK = Project([3, 4, 2, 5], successors=[[1, 2], [3], [3], []])


def read(text, **options):
    return makespan.read(io.StringIO(text.replace("¶", "\n")), format="csv", **options)


def notes_on(text, **options):
    notes = []
    read(text, on_note=notes.append, **options)
    return "\n".join(notes)


def content(problem):
    """What a schedule depends on."""
    if problem.kind == "project":
        jobs = problem.to_dict()["jobs"]
        found = [(j["duration"], sorted(j.get("successors", [])), j.get("demands")) for j in jobs]
        return found, [resource.capacity for resource in problem.resources]
    return problem.kind, [list(job) for job in problem.jobs]


SHOPS = {
    "numbered headings": ("Job,1,2¶a,14,6¶b,5,11¶c,8,9", LINE),
    "a first column that counts": ("Teil,Cut,Sew¶1,14,6¶2,5,11¶3,8,9", LINE),
    "harmless numbers": ("Job,Cut,Sew,Batch size,Weight¶a,14,6,50,2¶b,5,11,9,1¶c,8,9,7,3", LINE),
    "a column of sums": ("Job,Cut,Sew,Both¶a,14,6,20¶b,5,11,16¶c,8,9,17", LINE),
    "a row a machine": (",J1,J2,J3¶M1,14,5,8¶M2,6,11,9", LINE),
    "labelled steps": (
        "Job,Op,Machine,Time¶a,OP20,mill,6¶b,OP5,mill,5¶a,OP10,saw,4¶b,OP10,saw,3",
        SHOP,
    ),
    "subtotals": (
        "Job,Machine,Time¶a,saw,4¶a,mill,6¶a Total,,10¶b,mill,5¶b,saw,3¶b Total,,8",
        SHOP,
    ),
    "job and step in one label": (
        "Op,Machine,Time¶J1-O1,saw,4¶J1-O2,mill,6¶J2-O1,mill,5¶J2-O2,saw,3",
        SHOP,
    ),
    "ditto marks": ("Job,Machine,Time¶a,saw,4¶〃,mill,6¶b,〃,5¶〃,saw,3", SHOP),
    "a unit after a comma": (
        "Заказ;Станок;Длительность, ч¶a;saw;4¶a;mill;6¶b;mill;5¶b;saw;3",
        SHOP,
    ),
    "places in the route": (
        "Job,mill order,mill time,saw order,saw time¶a,2,6,1,4¶b,1,5,2,3",
        SHOP,
    ),
    "a route in a cell": ("Job,Route¶a,saw(4) -> mill(6)¶b,mill(5) -> saw(3)", SHOP),
    "a route beside times": ("Job,Route,saw,mill¶a,saw>mill,4,6¶b,mill>saw,3,5", SHOP),
    "two rows a job": ("Job,,1,2¶a,Machine,saw,mill¶,Time,4,6¶b,Machine,mill,saw¶,Time,5,3", SHOP),
    "a header on each page": (
        "Job,Machine,Time¶a,saw,4¶a,mill,6¶Job,Machine,Time¶b,mill,5¶b,saw,3",
        SHOP,
    ),
    "a column of units": (
        "Job,Machine,Time,Unit¶a,saw,1,h¶a,mill,30,min",
        JobShop([[("saw", 60), ("mill", 30)]]),
    ),
}
PROJECTS = {
    "another language": "Tehtävä,Kesto,Edeltäjät¶A,3,¶B,4,A¶C,2,A¶D,5,B C",
    "ids under any heading": "Task,Ref,Days,After¶dig,x7,3,¶lay,x8,4,x7¶fit,x9,2,x7¶top,y1,5,x8;x9",
    "units and plain links": "ID,Duration,After¶1,3 days,NA¶2,4 days,1FS¶3,2d,1¶4,5 days?,2;3FS",
    "links that run on": "ID,Duration,Predecessors¶1,3¶2,4,1¶3,2,1¶4,5,2,3",
    "links that run on inside": "ID,Predecessors,Duration¶A,,3¶B,A,4¶C,A,2¶D,B,C,5",
    "a commented header": "# id,duration,successors¶1,3,2,3¶2,4,4¶3,2,4¶4,5",
    "a row a link": "Task,Duration,Predecessor¶A,3,¶B,4,A¶C,2,A¶D,5,B¶D,5,C",
    "dates and progress": (
        "ID,Start,Duration,% Complete,Predecessors¶1,2027-01-04,3,100,¶2,2027-01-07,4,50,1¶"
        "3,2027-01-07,2,0,1¶4,2027-01-13,5,0,2;3"
    ),
    "a summary": "ID,WBS,Duration,Predecessors¶1,1,3,¶2,2,4,1¶3,2.1,4,¶4,2.2,2,¶5,3,5,2",
    "indents": "ID,Name,Days,After¶1,dig,3,¶2,walls,4,1¶3,  east,4,¶4,  west,2,¶5,top,5,2",
    "an inactive task": "ID,Active,Days,After¶1,Yes,3,¶2,Yes,4,1¶9,No,7,1¶3,Yes,2,1¶4,Yes,5,2;3",
}


@pytest.mark.parametrize(("text", "expected"), SHOPS.values(), ids=SHOPS)
def test_a_shop_is_read_in_its_usual_forms(text, expected):
    assert content(read(text, on_note=print)) == content(expected)


@pytest.mark.parametrize("text", PROJECTS.values(), ids=PROJECTS)
def test_a_project_is_read_in_its_usual_forms(text):
    assert content(read(text, on_note=print)) == content(FORK)


def test_named_resources_do_one_task_at_a_time_unless_there_are_more():
    text = 'Task,Duration,After,Resources¶a,2,,mason¶b,3,a,"mason, crane[2]"'
    expected = Project([2, 3], [[1, 0], [1, 2]], [Resource(1), Resource(3)], [[1], []])
    assert content(read(text, capacity="crane=3")) == content(expected)


GENERAL = {
    "a choice in a cell": ("Job,Machine,Time¶a,M1/M2,5¶b,M1,4", 5),
    "a choice in two rows": ("Job,Op,Machine,Time¶a,drill,M1,5¶a,drill,M2,7¶b,drill,M1,4", 7),
    "a choice by marks": ("Job,Time,M1,M2¶a,5,x,x¶b,4,x,", 5),
    "stages": ("Job,Stage 1 M1,Stage 1 M2,Stage 2 M1¶a,2,3,4¶b,2,6,1", 7),
    "a release in a shop": ("Job,Machine,Time,Release¶a,saw,5,10¶b,mill,4,0", 15),
    "a lagged link": ("ID,Duration,Predecessors¶1,6,¶2,5,1SS+2", 7),
    "a type and a lag": ("ID,Duration,Predecessor,Type,Lag¶1,6,,,¶2,5,1,FF,1", 7),
}


@pytest.mark.parametrize(("text", "optimum"), GENERAL.values(), ids=GENERAL)
def test_a_rule_beyond_the_five_kinds_is_kept(text, optimum):
    problem = read(text, on_note=print)
    assert problem.kind == "general"
    assert makespan.solve(problem, "cpsat", workers=1).objective == optimum


# A table, what its refusal says, and arguments that settle it.
REFUSED = {
    "a setup": (
        "Job,Machine,Setup,Run time,Qty¶a,saw,1,2,3",
        "'Setup' may be a part of the duration.*--column",
        {"column": "duration=Setup + Run time * Qty"},
    ),
    "three estimates": (
        "Task,After,Optimistic,Likely,Pessimistic¶a,,1,2,4¶b,a,2,3,7",
        "no column .* holds the duration.*--column duration=",
        {"column": {"duration": "Likely"}},
    ),
    "no header": (
        "a,3,x¶b,4,y¶c,5,z",
        "--column",
        {"column": ["job=1", "duration=2", "machine=3"]},
    ),
    "a rule that would be dropped": (
        "Job,Machine,Time,Transport¶a,saw,4,2",
        "'Transport' looks like a rule.*--ignore Transport",
        {"ignore": "Transport"},
    ),
    "an odd column beside machines": (
        "Job,M1,M2,Foo¶a,1,2,3¶b,4,5,6",
        "--column times=Foo.*--ignore Foo",
        {"ignore": ["Foo"]},
    ),
    "a kind that cannot hold it": (
        "Job,Machine,Time,Release¶a,saw,5,10",
        "a job-shop problem cannot hold 'Release'",
        {"ignore": "Release"},
    ),
    "a second column of machines": (
        "Job,Machine,Backup,Time¶a,saw,mill,5¶b,mill,saw,4¶c,saw,,1",
        "--column choices=Backup",
        {"column": "choices=Backup"},
    ),
    "another order of steps": (
        "Job,Folge,Machine,Time¶a,2,saw,5¶a,1,mill,4¶b,1,saw,3¶b,2,mill,1",
        "--column step=Folge",
        {"column": "step=Folge"},
    ),
    "several instances": (
        "Case,Job,Machine,Time¶x,a,saw,5¶x,b,saw,4¶y,a,saw,3¶y,b,saw,1",
        "the same steps come again for another value of 'Case'",
        {"ignore": "Case"},
    ),
}


@pytest.mark.parametrize(("text", "message", "remedy"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_its_cause_and_a_remedy_that_works(text, message, remedy):
    kind = "job-shop" if "cannot hold" in message else None
    with pytest.raises(InputError, match=message):
        read(text, problem=kind, on_note=print)
    assert read(text, problem=kind, on_note=print, **remedy).num_jobs


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ("duration", "expected ROLE=HEADING"),
        ("duraton=Run", "did you mean 'duration'"),
        ("duration=Rum", "unknown heading"),
        ("duration=Run + __import__('os')", "unknown heading"),
        ("duration=2 * 3.5", "names no column"),
    ],
)
def test_a_wrong_role_or_heading_is_named(column, message):
    with pytest.raises(InputError, match=message):
        read("Job,Machine,Run¶a,saw,4", column=column)


def test_a_duration_is_a_sum_of_products():
    text = "Job,Machine,Fit (h),Run (min),Qty¶a,saw,1,0.5,30¶a,mill,,2,30"
    problem = read(text, column={"duration": "Fit (h) + Run (min) * Qty + 5"})
    assert [step.duration for step in problem.jobs[0]] == [80, 65]


def test_what_could_change_the_answer_is_a_warning_unless_notes_are_heard():
    text = "Job,Machine,Time¶a,Grinder,1¶b,Grinder,1¶c,Grindre,1"
    assert "is 'Grindre' a misspelling of 'Grinder'?" in notes_on(text)
    with pytest.warns(UserWarning, match="misspelling"):
        read(text)
    assert "--objective tardiness" in notes_on("Job,Cut,Sew,Due¶a,1,2,9¶b,3,4,9")


def test_every_command_that_reads_takes_the_options(command, saved, tmp_path):
    path = saved("Lot,a,b\nCell,saw,saw\nLength,4,3\nWait,1,2\n", "turned.csv")
    options = ("--transpose", "--column", "machine=Cell", "--ignore", "Wait", "--json")
    plan, proof, exact = tmp_path / "plan.csv", tmp_path / "proof.txt", ("--method", "cpsat")
    assert command("show", path).code == 2
    shown = json.loads(command("show", path, *options).out)
    assert [use["role"] for use in shown["columns"]] == ["job", "machine", "duration", "ignored"]
    solved = command("solve", path, *exact, "--out", plan, "--certificate", proof, *options)
    assert "read a job shop: 2 jobs, 1 machine (saw)" in solved.err
    assert json.loads(solved.out)["objective"] == 7
    for arguments in (
        ("check", path, plan),
        ("certify", path, proof),
        ("crosscheck", path, *exact),
        ("convert", path, tmp_path / "shop.json"),
        ("study", path, *exact, "--out", tmp_path / "study", "--workers", 1),
    ):
        assert command(*arguments, *options).code == 0, arguments[0]


def test_the_tables_in_the_manual_are_the_examples():
    page = Path("docs/formats.md").read_text("utf-8")
    shown = dict(re.findall(r"`([\w-]+\.csv)`(?:(?!```).)*```csv\n(.*?)```", page, re.S))
    assert shown == {path.name: path.read_text() for path in Path("examples/tables").iterdir()}
    kinds = {"routes": "job-shop", "export": "project", "arrows": "project"}
    for name in shown.keys() - {"batches.csv"}:
        problem = read(shown[name], on_note=print)
        assert problem.kind == kinds.get(name[:-4], name[:-4])
    assert read(shown["arrows.csv"], on_note=print).to_dict()["jobs"][1]["successors"] == [3]


def test_columns_that_a_planner_may_expect_to_count_get_a_note():
    text = "Job,Machine,Time,Due,Penalty,Status¶a,saw,4,5,3,open¶b,saw,2,5,1,Cancelled"
    notes = notes_on(text, objective="tardiness")
    assert "1 row as done or cancelled, first line 3" in notes
    assert "--column weight=Penalty" in notes
    assert "weight=" not in notes_on(text)


def test_resources_and_jobs_that_look_misspelt_get_a_note():
    text = "Task,Duration,After,Resources¶a,2,,fitetr¶b,3,a,fitter¶c,1,a,fitter"
    assert "is 'fitetr' a misspelling of 'fitter'?" in notes_on(text)
    text = "Job,Machine,Time¶hub.,saw,4¶hub,mill,6¶rim,saw,1"
    assert "is 'hub.' a misspelling of 'hub'?" in notes_on(text)


def test_steps_numbered_in_tens_name_no_jobs():
    with pytest.raises(InputError, match="--column job="):
        read("Operation,Machine,Time¶OP10,saw,2¶OP20,mill,4¶OP10,mill,3¶OP20,saw,1")


def test_an_outline_may_have_decimal_commas():
    text = "ID;WBS;Duration;Predecessors¶1;1;5;¶2;1,1;2;¶3;1,2;3;2¶4;2;4;1"
    assert content(read(text, on_note=print)) == content(
        Project([2, 3, 4], successors=[[1, 2], [2], []])
    )
