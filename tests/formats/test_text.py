import pytest

import makespan
from makespan import FlowShop, InputError, JobShop, Project, SingleMachine

SHOP = JobShop([[(0, 5), (1, 7), (2, 4)], [(2, 6), (0, 8), (1, 9)]])
FROM_ONE = JobShop([[(1, 5), (2, 7), (3, 4)], [(3, 6), (1, 8), (2, 9)]])
LINE = FlowShop([[11, 15], [12, 16], [13, 17], [14, 18]])
ONE = SingleMachine([(0, 4, 9), (2, 3, 1)])
PLAN = Project([0, 4, 6, 0], [[0], [2], [3], [0]], [4], [[1, 2], [3], [3], []])

PAIRS = "2 3\n0 5 1 7 2 4\n2 6 0 8 1 9\n"
TWO_MATRICES = "Times\n5 7 4\n6 8 9\nMachines\n1 2 3\n3 1 2\n"
MATRIX = "11 12 13 14\n15 16 17 18\n"
WORDS = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
PSPLIB = """****
jobs (incl. supersource/sink ):  4
RESOURCES
  - renewable                 :  1   R
  - nonrenewable              :  0   N
****
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
 1 1 2 2
   3
 2 1 1 4
 3 1 1 4
 4 1 0
****
REQUESTS/DURATIONS:
jobnr. mode duration  R 1
-----
 1 1 0 0
 2 1 4 2
 3 1 6 3
 4 1 0 0
****
RESOURCEAVAILABILITIES:
  R 1
    4
****
"""


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (PAIRS, SHOP),
        (f"# a comment\nMy shop, week 12\n\n{PAIRS}\n\nEOF", SHOP),
        ("2 3 # jobs, machines\n0 5 1 7 2 4\n\n# the second\n\t2\t6\t0\t8\t1\t9\t\n", SHOP),
        ("2,3,,,,\n0,5,1,7,2,4\n2,6,0,8,1,9\n", SHOP),
        ("2 3\n0 5 1 7\n2 4 -1 -1\n2 6 0 8 1 9 -1 -1\n", SHOP),
        ("2 3\n0 5 1 7\n2 4\n2 6 0 8\n1 9\n", SHOP),
        ("2 3\n1 5 2 7 3 4\n3 6 1 8 2 9\n", FROM_ONE),
        (PAIRS[4:], SHOP),
        ("2 2\n0 1,5 1 2\n1 2.25\n", JobShop([[(0, 1.5), (1, 2)], [(1, 2.25)]])),
        (f"Nb of jobs, Nb of Machines, Time seed\n2 3 77 88 30 20\n{TWO_MATRICES}", FROM_ONE),
        (f"2 3 77 88 30 20\n{TWO_MATRICES}", FROM_ONE),
        (TWO_MATRICES, FROM_ONE),
        (f"{TWO_MATRICES}Nb of jobs, Nb of Machines\n2 3 77 88 30 20\n", FROM_ONE),
        (f"{TWO_MATRICES}2 3 77 88 30 20\n", FROM_ONE),
        ("2 3\n5 7 4\n6 8 9\n\n1 2 3\n3 1 2\n", FROM_ONE),
        (
            "5 7 4 3\n6 8 9 2\n1 2 3 4\n3 1 2 4\n",
            JobShop([[(1, 5), (2, 7), (3, 4), (4, 3)], [(3, 6), (1, 8), (2, 9), (4, 2)]]),
        ),
        (f"{WORDS}4 2 999 80 70\nprocessing times :\n{MATRIX}", LINE),
        (f"4 2 999 80 70\nprocessing times :\n{MATRIX}", LINE),
        (f"processing times :\n{MATRIX}{WORDS}4 2 999 80 70\n", LINE),
        (f"4 2\n{MATRIX}", LINE),
        (f"4 2 999 80 70\n{MATRIX}", LINE),
        (f"{MATRIX}4 2 999 80 70\n", LINE),
        (f"{MATRIX}4 2\n", LINE),
        (MATRIX, LINE),
        ("2\n0 4 9\n2 3 1\n", ONE),
        ("2 3\n0 4 9\n2 3 1\n", ONE),
        ("4 1\n4\n0 0 2 2 3\n4 2 1 4\n6 3 1 4\n0 0 0\n", PLAN),
        ("4 1\n\n4\n0 0 2\n2 3 4 2 1 4\n6 3\n1 4\n0 0 0\n", PLAN),
        (PSPLIB, PLAN),
    ],
)
@pytest.mark.parametrize(
    ("encoding", "line_end"),
    [("utf-8", "\n"), ("utf-16", "\r\n"), ("utf-8-sig", "\r"), ("utf-16-be", "\n")],
)
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_layouts_are_recognised(saved, text, expected, encoding, line_end):
    assert makespan.read(saved(text.replace("\n", line_end).encode(encoding))) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("just words\n", "no problem was found"),
        (PAIRS[:-3], "line 3: expected pairs"),
        ("3 3\n0 5 1 7 2 4\n2 6 0 8 1 9\n", "line 3: the data end here after 2 of the 3"),
        (PAIRS + "0 1 1 1 2 1\n", "line 4: one row too many"),
        (PAIRS.replace("0 8", "0 x"), "line 3: expected a number, found 'x'"),
        (PAIRS.replace("0 8", "0 -8"), "line 3: .*negative"),
        (PAIRS.replace("0 8", "3 8"), "line 3: there is no machine 3"),
        (PAIRS.replace("0 8", "0 8.00001"), "line 3: .*decimal places"),
        ("2 3\n0 5 1 7 -1 -1\n2 6 0 8\n", "line 3: .*cut short"),
        ("1000000000 5\n0 1 1 2\n", "line 1: .*limit of 1,000,000"),
        ("1000000000\n0 1 1\n", "line 1: .*limit of 1,000,000"),
        ("2 2\n0 9007199254740992\n1 1 0 1\n", r"2\^53"),
        ("2 2 1 1 9 9\nTimes\n1 2\n3 4\n", "machines .* missing"),
        ("4 2\n11 12 13 14\n15 16 17\n", "line 3: expected 4 numbers"),
        ("3 3\n4 5 6\n7 8 9\n5 5 5\n", "--format taillard.*--problem single-machine"),
        ("2 4\n9 5 6 7\n7 8 9 6\n", "--problem flow-shop"),
        ("3\n0 4 9\n2 3 1\n", "2 of the 3 jobs"),
        ("4 1\n4\n0 0 2 2 3\n4 2 1 4\n6 3 1 9\n0 0 0\n", "line 5: there is no job 9"),
        ("4 1\n4\n0 0 2 2 3\n4 2 1 4\n6 3", "cut short"),
        ("2 1 0 0\n0 1 1 1 [0]\n1 1 1 2 [-4]\n", "2 of the 4 jobs|1 of the 4 jobs"),
        (PSPLIB.replace(" 2 1 1 4", " 2 3 1 4"), "line 20: expected 3 numbers for mode 2 of job 2"),
        (PSPLIB.replace("0   N", "2   N"), "non-renewable"),
        (PSPLIB[: PSPLIB.index("RESOURCEAV")], "RESOURCEAVAILABILITIES is missing"),
        (
            '{"problem": "job-shop", "jobs": [{"operation": []}]}',
            "jobs.0.: unknown key .*'operations'",
        ),
        ('{"problem": "jobshop", "jobs": []}', "did you mean 'job-shop'"),
        ('{"problem": "job-shop", "version": 2, "new": 1}', "version 2"),
        ('{"problem": "job-shop",\n "jobs": [}', "line 2, column 11"),
        ('{"problem": "flow-shop", "jobs": [{"durations": [1], "durations": [2]}]}', "twice"),
        ('{"problem": "flow-shop", "jobs": [{"durations": [NaN]}]}', "expected a number"),
        ('{"problem": "flow-shop", "jobs": [{"durations": [1e999999999]}]}', "out of range"),
        pytest.param("[" * 100_000, "nested too deeply", id="nested"),
    ],
)
def test_a_fault_is_named_with_its_place(saved, text, message):
    path = saved(text)
    with pytest.raises(InputError, match=message) as raised:
        makespan.read(path)
    assert str(raised.value).startswith(f"{path}: ")


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_options_settle_what_is_ambiguous(saved):
    square = saved("3 3\n4 5 6\n7 8 9\n5 5 5\n")
    assert makespan.read(square, "single-machine").jobs[0] == (4, 5, 6)
    assert makespan.read(square, "flow-shop").jobs[0] == [4, 7, 5]
    assert makespan.read(saved("2 4\n9 5 6 7\n7 8 9 6\n"), "flow-shop").jobs[0] == [9, 5, 6, 7]


def test_one_route_is_a_job_shop_unless_a_flow_shop_is_asked_for(saved):
    path, notes = saved("2 2\n1 5 0 7\n1 6 0 8\n"), []
    assert makespan.read(path, on_note=notes.append).kind == "job-shop"
    assert "--problem flow-shop" in notes[0]
    assert makespan.read(path, "flow-shop") == FlowShop([[5, 7], [6, 8]], machines=[1, 0])
    with pytest.raises(InputError, match="job 1 does not pass"):
        makespan.read(saved(PAIRS), "flow-shop")


def test_a_short_last_route_gets_a_note(saved):
    notes = []
    makespan.read(saved(PAIRS[:-5]), on_note=notes.append)
    assert "cut short" in notes[0]


@pytest.mark.parametrize(
    ("text", "names", "second"),
    [
        (
            "2 shops\n+++\ninstance a1\n+++\n1 job, 1 machine\n1 1\n0 "
            f"3\n+++\ninstance b2\n+++\n{PAIRS}+++ EOF",
            ["a1", "b2"],
            SHOP,
        ),
        (
            "data.1:\n1\n1 2 3\n\nbest:\n6\n1\n\ndata.2:\n2\n0 4 9\n2 3 1\n\nbest:\n13\n1 2\n",
            ["data.1", "data.2"],
            ONE,
        ),
        (
            f"{WORDS}1 1 9 9 9\nprocessing times :\n9\n{WORDS}4 2 9 "
            f"9 9\nprocessing times :\n{MATRIX}",
            [],
            LINE,
        ),
        (
            f"processing times :\n9 8\n7 6\n{WORDS}2 2 9 9 9\nprocessing "
            f"times :\n{MATRIX}{WORDS}4 2 9 9 9\n",
            [],
            LINE,
        ),
        (f"# one\n{PAIRS}# two\n{PAIRS}", [], SHOP),
    ],
)
def test_a_collection_lists_its_instances_and_gives_each(saved, text, names, second):
    path = saved(text)
    with pytest.raises(InputError, match="holds 2 instances") as raised:
        makespan.read(path)
    assert all(name in str(raised.value) for name in names)
    for choice in (2, "2", *names[1:]):
        assert makespan.read(path, instance=choice).named(None) == second
    with pytest.raises(InputError, match="--instance"):
        makespan.read(path, instance=3)
