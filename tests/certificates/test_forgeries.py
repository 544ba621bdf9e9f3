"""For each condition of each rule: a proof that meets it, and one that only just does not."""

import re

import pytest

import makespan
from tests.general.shops import shop, work


def lagged(**lag):
    return shop(work(2), work(3, 1), lags=[{"from": [0, 0], "to": [1, 0], **lag}])


THREE = shop(work(2), work(3), work(4))
CHAIN = shop({"steps": [work(2), work(3, 1)], "max_wait": 1, "release": 1}, work(1, 1))
CHOICE = shop({"modes": [work(2, cost=5), work(4, 1, cost=1), work(0, cost=9)]}, work(3))
ANY = shop({"steps": [work(2), work(3, 1)], "order": "any", "due": 4, "weight": 2})
ORDERED = shop(work(2), work(0), work(1, 1), permutation=True)
BREAKS = {"calendar": [[2, 1], [3, 0]]}
PAUSING = shop(work(3, resumable=True), work(2), work(3), machines=[BREAKS])
CREW = shop(
    *(work(2, None, demands=[n, 1]) for n in (2, 2, 1)),
    work(4, None, demands=[2, 0], resumable=True),
    resources=[{"calendar": [[4, 3], [2, 0], [4, 2]]}, {"budget": 3}],
)
CHANGES = shop(
    *(work(1, family=family) for family in range(3)),
    work(1, 1, family=0),
    machines=[{"setups": [[0, 9, 2], [4, 0, 9], [9, 3, 0]], "family": 0, "closed": [[3, 5]]}, {}],
)
PLAIN_CHANGES = shop(
    work(1, family=0), work(1, family=1), work(2), machines=[{"setups": 5, "family": 1}]
)
MONEY = shop(
    {"modes": [work(1, demands=[1]), work(1, demands=[3])]},
    work(1, demands=[2]),
    resources=[{"budget": 4}],
)
FLOW = makespan.FlowShop([[1, 2], [3, 0]])
SINGLE = makespan.SingleMachine([(1, 2, 3), (0, 1, 0)])
PROJECT = makespan.Project(
    [2, 3], [[1, 1], [1, 0]], [1, makespan.Resource(calendar=[(2, 1), (2, 0)])], [[1], []]
)


def aiming_at(term):
    """In ticks of 0.1."""
    first = {"steps": [work(0.2, cost=7)], "release": 0.1, "due": 0.4, "weight": 2}
    return shop(first, {"steps": [work(0.3, None)], "weight": 5}, objective={term: 3})


def resumable_on(**resource):
    return shop(work(1), work(2, None, demands=[1], resumable=True), resources=[resource])


# A problem, lines that hold, and an edit "old → new" for each way in which they then do not.
PROOFS = [
    (THREE, "1 energy M0 0 8 0 1 2 : s0<=6 s1<=5 s2<=4", "0 8→0 9", "s2<=4→s2<=5", "M0→M1",
     "0 1 2 :→0 1 :", "0 1 2 :→1 2 2 :", "0 8→-1 8", "0 8→8 8", "M0→R0", "2 :→3 :", "2 :→-1 :"),
    (THREE, "1 energy M0 3 6 1 2 : s1>=2 s1<=4 s2>=1 s2<=4", "s1>=2→s1>=1", "s1<=4→s1<=5",
     "s2>=1→s2>=0", "s2<=4→s2<=5"),
    (THREE, "1 energy M0 0 8 0 1 2 : s0>=2 s0<=2 s1<=5 s2<=4", "0 8→0 9"),
    (THREE, "1 energy M0 2 3 1 2 : s1>=1 s1<=1 s2>=1 s2<=1", "3 1 2→3 2"),
    (THREE, "1 load M0 2 3 1 2 : s1>=1 s1<=1 s2>=1 s2<=1", "2 3→2 2"),
    (THREE, "1 load M0 3 5 0 2 : s0>=2 s0<=4 s2>=1 s2<=3", "s0>=2→s0>=1", "s0<=4→s0<=5",
     "s2>=1→s2>=0", "s2<=3→s2<=4", "0 2 :→2 2 :", "0 2 :→2 0 :", "0 2 :→:"),
    (CHOICE, "1 load M0 0 1 0 1 : m0>=1 s0<=0 e0>=1 s1<=0", "m0→m1", "m0→m2", "m0>=1→m0>=0"),
    (CHOICE, "1 load M0 0 1 0 1 : v0.1.0.0>=1 s0<=0 e0>=1 s1<=0", "v0.1.0.0→v0.1.1.0"),
    (CHOICE, "1 energy M0 0 4 0 1 : m0>=1 s0<=2 e0>=2 s1<=1", "s0<=2→s0<=3", "e0>=2→e0>=1"),
    (ANY, "1 energy J0 0 4 0 1 : s0<=2 s1<=1", "J0→M0", "0 4→0 5"),
    (CHAIN, "1 energy M1 1 4 1 2 : s1<=1 s2>=1 s2<=3", "M1→J0"),
    (PAUSING, "1 energy M0 1 7 0 1 : s0>=0 e0<=7 s1>=5 s1<=5", "e0<=7→e0<=8", "1 7→3 7"),
    (PAUSING, "1 energy M0 1 11 0 1 : s0>=1 e0<=11 s1>=1 s1<=9", "s0>=1→s0>=0"),
    (CREW, "1 load R0 0 2 0 1 : s0<=0 s1<=0", "0 1 :→0 2 :", "R0→R1"),
    (CREW, "1 load R0 6 8 0 2 : s0<=6 s0>=6 s2>=6 s2<=6", "R0→M0"),
    (CREW, "1 load R0 3 4 0 3 : s0>=2 s0<=3 s3<=3 e3>=9", "3 4→3 5"),
    (CREW, "1 start 0 : s0>=3 s0<=5", "s0>=3→s0>=2", "s0<=5→s0<=6", "s0<=5→"),
    (PAUSING, "1 start 0 : s0>=2 s0<=4", "s0>=2→s0>=1", "s0<=4→s0<=5"),
    (PAUSING, "1 start 2 : s2<=99", "start 2 : s2→start 1 : s1"),
    (PAUSING, "1 pause 0 : e0<=5", "e0<=5→e0<=6"),
    (PAUSING, "1 pause 0 : s0<=0 e0>=7", "e0>=7→e0>=6", "s0<=0→s0<=1"),
    (PAUSING, "1 pause 1 : s1>=1 s1<=1", "s1>=1→s1>=0"),
    (resumable_on(capacity=0), "1 start 1 : s1<=9", "1 : s1→0 : s0"),
    (CHOICE, "1 pause 1 : m1>=1 e0<=3", "m1>=1→m0>=1", "e0<=3→e0<=4"),
    (CHOICE, "1 pause 0 : m0>=1 s0<=0 e0>=3", "0 : m0→2 : m2"),
    (CHANGES, "1 setup 1 0 : n1.0>=1 s0<=6", "s0<=6→s0<=7", "n1.0>=1→n1.0>=0", "1 0 :→3 0 :"),
    (CHANGES, "1 setup 1 1 : s1<=7", "s1<=7→s1<=8"),
    (CHANGES, "1 setup 1 1 : n1.1>=1 s1<=10", "s1<=10→s1<=11"),
    (CHANGES, "1 before b0.1.0 +;2 setup 0 1 1 : b0.1.0>=1 s1<=8", "s1<=8→s1<=9", "1 1 :→1 :",
     "b0.1.0>=1→b0.1.0>=0", "b0.1.0→b2.1.0", "b0.1.0→b0.2.0", "1 1 :→1 1 1 :"),
    (CHANGES, "1 before b1.0.0 -;2 setup 0 1 1 : b1.0.0<=0 s1<=8", "b1.0.0 -→b1.0.1 -"),
    (CHANGES, "1 before b1.0.1 -;2 sum 1", "sum 1→setup 0 1 1 : b1.0.1<=0 s1<=8"),
    (CHANGES, "1 first 1;2 follows : s1<=5", "s1<=5→s1<=6"),
    (PLAIN_CHANGES, "1 first 0;2 follows : s0<=1", "s0<=1→s0<=2", "first 0→first 1"),
    (PLAIN_CHANGES, "1 first 1;2 follows : s1<=-1", "-1→0"),
    (CHOICE, "1 first 0", "first 0→first 2"),
    (CHANGES, "1 next 0 1;2 follows 1 : n0.1>=1 s1<=9", "s1<=9→s1<=10", "next 0 1→next 0 3",
     "n0.1>=1→n0.1>=0"),
    (CHANGES, "1 next 2 2;2 follows 1 : n2.2>=1 s2<=1", "s2<=1→s2<=2", "n2.2>=1→n2.2>=0"),
    (CHANGES, "1 into 0 +;2 follows 1 : n0.0<=0 n1.0<=0 n2.0<=0", "n0.0<=0→", "n2.0<=0→", "+→-"),
    (CHANGES, "1 into 0 -;2 follows 1 : n0.0>=1 n1.0>=1", "n1.0→n0.1"),
    (CHANGES, "1 from 0;2 follows 1 : n0.1>=1 n0.2>=1", "n0.2→n0.0"),
    (CHOICE, "1 from 0;2 into 0 +", "from 0→from 2", "into 0→into 2"),
    (CHANGES, "1 opening 0;2 follows 1 : n0.0>=1 n2.2>=1", "n2.2→n3.3", "opening 0→opening 2"),
    (CHANGES, "1 change 1 +;2 follows 1 : n2.1>=1 g1<=2", "g1<=2→g1<=3"),
    (CHANGES, "1 change 1 -;2 follows 1 : n0.1<=0 n1.1<=0 g1>=4", "g1>=4→g1>=3"),
    (CHANGES, "1 busy 0;2 follows 1 : g1>=3 C<=5", "C<=5→C<=6", "g1→g3"),
    (CHAIN, "1 busy 0;2 follows 1 : C<=4", "C<=4→C<=5"),
    (CHAIN, "1 work M0;2 follows 1 : C<=5", "C<=5→C<=6"),
    (CHAIN, "1 work M1;2 follows 1 : C<=3", "C<=3→C<=4"),
    (CREW, "1 work R0;2 follows 1 : C<=5", "C<=5→C<=6", "R0→R1", "R0→M0"),
    (ANY, "1 work M1;2 follows 1 : C<=2", "C<=2→C<=3"),
    (CHOICE, "1 mode 0 +;2 follows 1 : m0<=0 m1<=0 m2<=0", "m2<=0→", "+→-", "+→*", " +→"),
    (CHOICE, "1 mode 0 -;2 follows 1 : m0>=1 m2>=1", "m2→m3"),
    (CHOICE, "1 value v0.5.1.9 +;2 follows 1 : m0>=1 v0.5.1.9<=4", "<=4→<=5", "value v→value b",
     ".9→", ".9→.-9", "v0.→v2."),
    (CHOICE, "1 length 0;2 follows 1 : v0.2.4.0>=4 s0>=1 e0<=4", "e0<=4→e0<=5"),
    (CHOICE, "1 unbroken 0;2 follows 1 : m0>=1 s0<=1 e0>=4", "e0>=4→e0>=3", "m0→m1"),
    (PAUSING, "1 unbroken 1", "unbroken 1→unbroken 0"),
    (resumable_on(capacity=1, closed=[[1, 2]]), "1 unbroken 0", "unbroken 0→unbroken 1"),
    (resumable_on(calendar=[[1, 1], [1, 2]]), "1 unbroken 1"),
    (CHAIN, "1 chain 0;2 follows : s1<=2", "s1<=2→s1<=3", "chain 0→chain 1"),
    (ANY, "1 finish 0", "finish→chain"),
    (CHAIN, "1 wait 0;2 follows 1 : s0<=1 s1>=5", "s1>=5→s1>=4", "wait 0→wait 1"),
    (shop([work(1), work(1)]), "1 chain 0", "chain→wait"),
    (lagged(min=1), "1 lag 0 +;2 follows : s1<=2", "s1<=2→s1<=3", "+→-", "lag 0→lag 1"),
    (lagged(type="start-end", min=5), "1 lag 0 +;2 follows : s1<=1", "s1<=1→s1<=2"),
    (lagged(max=2), "1 lag 0 -;2 follows 1 : s0<=0 s1>=5", "s1>=5→s1>=4"),
    (lagged(min=1, max=2), "walk 1;1 follows : s1<=2", "s1<=2→s1<=3", "walk 1→walk 2"),
    (CHAIN, "walk 0 1;1 follows : C<=5", "C<=5→C<=6", "0 1;→0;"),
    (shop([work(2), work(3), work(1)]), "walk 1;1 follows : s2<=4", "walk 1→walk 2"),
    (CREW, "1 budget 1", "budget 1→budget 0"),
    (MONEY, "1 budget 0;2 follows 1 : v0.1.3>=3", ">=3→>=2"),
    (THREE, "1 before b0.1.2 +;2 follows 1 : b0.1.2>=1 s1<=3", "s1<=3→s1<=4", "before b→before v"),
    (THREE, "1 before b0.1.2 -;2 follows 1 : b0.1.2<=0 s0<=0 s1>=4", "s1>=4→s1>=3", ".2→.-2",
     ".2<=0→.2<=1"),
    (THREE, "1 apart 0 1;2 follows 1 : b0.1.0<=0 s0<=2", "s0<=2→s0<=3", "apart 0 1→apart 0 0"),
    (CHANGES, "1 apart 0 1;2 follows 1 : b0.1.6<=0 s0<=4", "s0<=4→s0<=5", "b0.1.6→b0.1.9"),
    (CHOICE, "1 apart 0 3", "0 3→1 3", "0 3→2 3"),
    (ANY, "1 apart 0 1", "apart→turn"),
    (PAUSING, "1 apart 0 1", "0 1→0"),
    (CREW, "1 apart 0 1", "0 1→0 2", "0 1→0 3", "0 1→3 0"),
    (ORDERED, "1 turn 0 1;2 follows 1 : o0.1>=1 s1<=1", "s1<=1→s1<=2", "0 1;→0 2;", "0 1;→0 0;"),
    (ORDERED, "1 turn 1 0;2 follows 1 : o0.1<=0 s1>=1 s0<=0", "o0.1<=0→o0.1>=1", "o0.1→o1.0"),
    (shop(work(1), work(1)), "1 apart 0 1", "apart→turn", "apart→rank"),
    (shop(work(1, None), work(1, None), permutation=True), "1 rank 0 1", "rank→turn"),
    (ORDERED, "1 rank 0 1;2 follows 1 : o0.1>=1 r0>=2", "r0>=2→r0>=1", "0 1;→1 1;"),
    (ANY, "1 makespan 1;2 follows : C<=2", "C<=2→C<=3"),
    (ANY, "1 finish 1;2 follows : c0<=2", "c0<=2→c0<=3"),
    (ANY, "1 last 0;2 follows 1 : l0>=1 c0>=3 s0<=0", "c0>=3→c0>=2", "l0→l1"),
    (ANY, "1 lasts 0;2 follows 1 : l0<=0 l1<=0", "l1<=0→"),
    (ANY, "1 tardy 0;2 follows 1 : c0>=6 t0<=1", "t0<=1→t0<=2"),
    (ANY, "1 early 0;2 follows 1 : c0<=2 a0<=1", "a0<=1→a0<=2"),
    (aiming_at("cost"), "1 early 0;2 follows 1 : s0<=1 a0<=0", "a0<=0→a0<=1"),
    (ANY, "1 late 0;2 follows 1 : c0>=5 u0<=0", "c0>=5→c0>=4", "u0<=0→u0<=1"),
    (ANY, "1 worst 0;2 follows 1 : t0>=2 T<=3", "T<=3→T<=4"),
    (THREE, "1 lasts 0", "lasts→tardy", "lasts→early", "lasts→late", "lasts→worst", "lasts→says"),
    (THREE, "1 objective;2 follows 1 : C>=5 z<=4", "z<=4→z<=5", "z<→z0<", "C>=5→C=5", "C>=5→C>=05"),
    (aiming_at("tardiness"), "1 objective;2 follows 1 : t0>=2 z<=11", "11→12"),
    (aiming_at("earliness"), "1 objective;2 follows 1 : a0>=2 z<=11", "11→12"),
    (aiming_at("tardy-jobs"), "1 objective;2 follows 1 : u0>=1 z<=59", "59→60"),
    (aiming_at("max-tardiness"), "1 objective;2 follows 1 : T>=2 z<=5", "5→6"),
    (aiming_at("flow-time"), "1 objective;2 follows 1 : z<=56", "56→57"),
    (aiming_at("setup-time"), "1 objective;2 follows 1 : g0>=2 z<=5", "5→6"),
    (aiming_at("cost"), "1 objective;2 follows 1 : z<=209", "209→210"),
    (FLOW, "1 turn 1 3;2 follows 1 : o0.1>=1 s3<=1", "s3<=1→s3<=2", "1 3→1 2"),
    (FLOW, "1 work M1;2 follows 1 : C<=2", "C<=2→C<=3"),
    (SINGLE, "walk 0 1;1 follows : C<=5", "C<=5→C<=6"),
    (SINGLE, "1 apart 0 2", "0 2→1 3"),
    (PROJECT, "walk 0 1;1 follows : C<=4", "C<=4→C<=5"),
    (PROJECT, "1 start 0 : s0>=5 s0<=7", "s0<=7→s0<=8"),
    (PROJECT, "1 load R0 0 1 0 1 : s0<=0 s1<=0", "0 1 :→0 :"),
    (THREE, "0 objective;1 sum 1*0", "1*0→0*0", "0 objective;1 sum 1*0→-1 objective"),
    (THREE, "1 objective;2 sum C>=2 1;3 follows 2 : C>=5 z<=1", "z<=1→z<=2", "C>=5→C>=1"),
    (CHOICE, "1 mode 0 +;2 mode 0 -;3 sum 1 1 2;4 follows 3 : m0<=0 m1<=0 m2<=0", "1 1 2→1 2"),
    (THREE, "1 follows : s0<=-1", "s0→e0", "s0→c0", "s0→s3", "s0→r0", "s0→x0", " : → ", "-1→0"),
    (THREE, "1 objective;2 sum 3*1 C>=2;3 follows 2 : C>=2 z<=1", "3*1→-3*1", "3*1→0*1", "3*1→4",
     "z<=1→z<=2", ": C>=2→: C>=1"),
    (THREE, "1 objective;2 objective;forget 1;3 sum 2", "sum 2→sum 1", "3 sum→2 sum", "sum 2→",
     "forget 1→forget 1 1"),
    (THREE, "1 follows : s0>=1 s0<=0;2 follows : s0>=1 s0<=0", "2 follows : s0>=1→2 follows :"),
    (THREE, "horizon 9;1 follows : s2>=6", "horizon 9→horizon 8", "s2>=6→s2>=5", "horizon 9;→"),
    (CHAIN, "horizon 7", "7→6"),
    (ANY, "horizon 9", "9→8"),
    (lagged(min=2), "horizon 9", "9→8"),
    (lagged(min=-5, max=-3), "horizon 11", "11→10"),
    (PAUSING, "horizon 27", "27→26"),
    (shop(work(1, family=0), machines=[{"setups": [[0]]}]), "horizon 1", "1→0"),
    (CHANGES, "horizon 45", "45→44"),
    (shop(work(1), machines=[{**BREAKS, "setups": 3}]), "horizon 15", "15→14"),
    (shop(work(1), machines=[{"calendar": [[2, 0], [3, 1]], "repeat": False}]), "horizon 3", "3→2"),
]  # fmt: skip


def reason(problem, lines, folder):
    text = "\n".join(["makespan certificate 1", "infeasible", *lines.split(";"), "end"])
    (folder / "proof").write_text(text)
    return makespan.certify(problem, folder / "proof").reason


@pytest.mark.parametrize("case", PROOFS, ids=lambda case: case[1])
def test_a_rule_holds_up_to_its_limit_and_no_further(case, tmp_path):
    problem, lines, *edits = case
    assert reason(problem, lines, tmp_path).endswith("the proof ends without a contradiction")
    for old, new in (edit.split("→") for edit in edits):
        assert old in lines
        forged = lines.replace(old, new)
        refusal = reason(problem, forged, tmp_path)
        assert re.fullmatch(r"line \d+: (?!the proof ends)(?!.*None).+", refusal), forged


LIMITED = shop({"modes": [work(2), work(3)], "earliest": 1, "latest": 7}, work(2, latest=7))
FIRST_BOUNDS = [
    (LIMITED, "s0 1 7", "e0 1 7", "s1 0 5", "m0 0 1", "m2 1 1", "v0.8.3 3 8", "b0.1.4 0 1"),
    (CHANGES, "n0.1 0 1", "n3.3 0 1", "g0 0 none", "C 0 none", "T 0 none", "z 0 none"),
    (ORDERED, "r1 0 2", "o0.2 0 1"),
    (ANY, "c0 0 none", "l1 0 1", "t0 0 none", "a0 0 none", "u0 0 1"),
]


@pytest.mark.parametrize("case", FIRST_BOUNDS, ids=lambda case: case[1])
def test_a_variable_begins_with_its_first_bounds(case, tmp_path):
    problem, *variables = case

    def is_refuted(atom):
        return "not refuted" not in reason(problem, f"1 follows : {atom}", tmp_path)

    for name, low, high in map(str.split, variables):
        assert (is_refuted(f"{name}<={low}"), is_refuted(f"{name}<={int(low) - 1}")) == (0, 1)
        if high == "none":
            assert not is_refuted(f"{name}>={10**50}")
        else:
            assert (is_refuted(f"{name}>={high}"), is_refuted(f"{name}>={int(high) + 1}")) == (0, 1)


NO_VARIABLES = [
    (CHOICE, "b0.2.0", "b2.0.0", "n0.4", "n4.0", "n0.1", "n1.3", "n2.2", "g2", "g4", "o0.1"),
    (ORDERED, "o1.1", "o1.0", "o0.3", "r3"),
    (CHAIN, "c0", "t0", "l3"),
    (shop({"steps": [work(1)], "order": "any"}), "c0"),
]


@pytest.mark.parametrize("case", NO_VARIABLES, ids=lambda case: case[1])
def test_a_name_without_a_meaning_is_refused(case, tmp_path):
    problem, *names = case
    for name in names:
        refusal = reason(problem, f"1 sum {name}>=0", tmp_path)
        assert refusal == f"line 3: there is no variable {name!r}"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("1 late 0", "there is no variable 'u0'"),
        ("1 mode 0", "expected step, sign"),
        ("1 objective 0", "expected nothing more"),
        ("1 energy M0 0 :", "expected supply, begin, end"),
    ],
)
def test_a_refusal_says_what_is_missing(line, words, tmp_path):
    assert reason(THREE, line, tmp_path) == f"line 3: {words}"
