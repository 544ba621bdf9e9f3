import datetime

import openpyxl
import pytest

import makespan
from makespan import FlowShop, InputError, JobShop, PeriodicJit, Project, Resource, SingleMachine

SHOP = JobShop([[("lathe", 1.5), ("oven", 2)], [("oven", 3)]], job_names=["axle", "hub"])
LINE = FlowShop([[4, 6], [5, 1]], machines=["cut", "sew"], job_names=["a", "b"])
PLAN = Project(
    [2, 3, 1],
    [[1], [0], [2]],
    [Resource(2, name="team")],
    [[1, 2], [2], []],
    job_names=["a", "b b", "c"],
)
PERIODIC = PeriodicJit([(2, 3), (1, 8)], 8, 1, 2, job_names=["a", "b"])


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("job,machine,duration\naxle,lathe,1.5\naxle,oven,2\nhub,oven,3\n", {}, SHOP),
        (
            "Plan;;\n\n JOB ;Work center;Time [h]\naxle;lathe;1,5\n;;\n;oven;2\nhub;OVEN ;3",
            {},
            SHOP,
        ),
        (
            "sep=;\nOrder;Op;Machine;Hours\naxle;20;oven;2\nhub;10;oven;3\naxle;10;lathe;1,5",
            {},
            SHOP,
        ),
        (
            'job,machine,duration,note\naxle,lathe,"1,5",hot\naxle,oven,2\nhub,oven,3\nTotal,,6.5',
            {},
            SHOP,
        ),
        (
            "job\tmachine 1\ttime 1\tmachine 2\ttime 2\naxle\tlathe\t1.5\toven\t2\nhub\toven\t3\n",
            {},
            SHOP,
        ),
        ("job,cut,sew,priority,colour\na,4,6,1,red\nb,5,1,2,blue\n", {}, LINE),
        ("Week 3,draft\n,cut,sew\na,4,6\nb,5,1\n", {}, LINE),
        ("machine,a,b\ncut,4,5\nsew,6,1\n", {}, LINE),
        ("M1,M2\n4,6\n5,1\n", {}, FlowShop([[4, 6], [5, 1]], machines=["M1", "M2"])),
        ("r;p;q\n1;2;3\n;4;0\n", {}, SingleMachine([(1, 2, 3), (0, 4, 0)])),
        (
            "Processing_Time,Deadline\n2,-1\n1 000,9",
            {},
            SingleMachine(duration=[2, 1000], due=[-1, 9]),
        ),
        ('task,days,depends on,team\na,2,-,1\nb b,3,a\nc,1,"a, B b",2\ncapacity,,,2\n', {}, PLAN),
        (
            "id,name,duration,successors,team\n7,a,2,8;9,1\n8,b b,3,9,\n9,c,1,,2\n",
            {"capacity": "Team=2"},
            PLAN,
        ),
        ("task;duration;after;team\na;2;;1\nb b;3;a;0\nc;1;a,b b;2\n", {"capacity": [2]}, PLAN),
        ("team,after,days,task,why\n2,,,capacity,ok\n1,,2,a,ok\n,a,3,b b\n2,a;b b,1,c\n", {}, PLAN),
        ("job,duration,due\na,2,3\nb,1,8\n", {"period": 8, "setup": "1", "machines": 2}, PERIODIC),
        ("job,duration,due,period,setup,machines\na,2,3,8,1,2\nb,1,8\n", {}, PERIODIC),
        ("p;q\n1.250;2,5\n", {}, SingleMachine([(0, 1250, 2.5)])),
        ("p;q\n1.250;2\n", {"decimal": "point"}, SingleMachine([(0, 1.25, 2)])),
    ],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_tables_are_read_as_people_write_them(saved, text, options, expected):
    assert makespan.read(saved(text, "table.csv"), **options) == expected


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe", "cp1252"),
        ("l’été", "cp1252"),
        ("Säge", "utf-16-le"),
        ("旋盤", "cp932"),
        ("プレス", "cp932"),
        ("工程", "utf-8-sig"),
    ],
)
def test_encodings_are_told_apart(saved, name, encoding):
    path = saved(f"job,machine,duration\na,{name},1\n".encode(encoding))
    assert makespan.read(path).machines == (name,)


def test_an_encoding_that_cannot_be_told_is_asked_for(saved):
    path = saved("job,machine,duration\na,Станок,1\n".encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2: .*--encoding"):
        makespan.read(path)
    assert makespan.read(path, encoding="cp1251").machines == ("Станок",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,machine,duration\na,x,1:30\nb,x,5\n", "line 3: column 'duration': .*--unit"),
        ("job,duration,due\na,1,2026-03-01\n", "line 2: column 'due': .* date"),
        ("job;machine;duration\na;x;01. Mai\n", "date"),
        ("job,cut,sew\na,1,2\nb,3,4\nc,5,n/a\n", "line 4: column 'sew': expected a number"),
        ("job,cut,sew\na,1,2\nb,3\n", "line 3: .*empty cell"),
        ("job,machine,duration\na,x,1,5\n", "line 2: .*decimal comma"),
        ("job;machine;duration\na;x;1.500\n", "--decimal"),
        ("job,machine,duration\na,x,-1\n", "line 2: .*negative"),
        ("job,machine,duration\na,,1\n", "line 2: column 'machine'"),
        ("job,step,machine,duration\na,1,x,1\na,1,x,2\n", "line 3: .*twice"),
        ("job,machine,duration,time\na,x,1,2\n", "both 'duration' and 'time'"),
        ("job,anlage,zeit\na,1,5\na,2,6\n", "second row"),
        ("job,duration\na,1\n", "--problem"),
        ("job,duration,tail,due\na,1,2,3\n", "not a mix"),
        ("job,machine,duration\n", "no rows"),
        ("task,duration,after,crew\na,1,,2\n", "--capacity"),
        ("task,duration,after\nalpha,1,\nb,1,alpa\n", "line 3: .*did you mean 'alpha'"),
        ("id,duration,after\n1,1,\n2,1,1FS+50%\n", "not as a share"),
        ("job,duration,due,period\na,1,9,8\n", r"line 2: jobs\[0\].due"),
    ],
)
def test_a_fault_in_a_table_is_named(saved, text, message):
    with pytest.raises(InputError, match=message):
        makespan.read(saved(text, "table.csv"))


def test_assumptions_are_noted(saved):
    notes = []
    makespan.read(
        saved("job,machine,duration,buyer\na,Oven,1,x\nb,oven,1,y\n"), on_note=notes.append
    )
    assert notes[:2] == [
        "line 3: 'oven' is taken to be 'Oven'",
        "these columns were not used: 'buyer'",
    ]


def test_workbooks_give_their_sheets_and_refuse_dates(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "book.xlsx"
    book.active.append(["Only a remark"])
    for title, time in (("good", 1.5), ("bad", datetime.time(1, 30))):
        sheet = book.create_sheet(title)
        for row in (
            ["Plan"],
            [],
            ["Job", "Machine", "Duration"],
            ["axle", "lathe", time],
            ["axle", "oven", 2.0],
            ["hub", "oven", "3"],
        ):
            sheet.append([None, *row])
    book.save(path)
    assert makespan.read(path, instance="good") == SHOP.named("good")
    with pytest.raises(InputError, match=r"row 5: .*no unit"):
        makespan.read(path, instance="bad")
