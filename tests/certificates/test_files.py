"""Whole certificates: what they show, and what a damaged one gets."""

import gzip
import random
import re
from fractions import Fraction
from math import ceil
from pathlib import Path

import pytest

import makespan
from makespan import PeriodicJit, SingleMachine
from tests.general.shops import shop, work
from tests.periodic_jit.instances import tiny
from tests.support import optimum, seeded

SHOP = makespan.JobShop([[(0, 2)], [(0, 3)], [(0, 4)]])
ROWS = "row 0 0 0 0 2\nrow 1 0 0 2 5\nrow 2 0 0 5 9\n"
PROOF = f"""makespan certificate 1
{ROWS}bound 9
1 objective
walk 0 1 2
2 energy M0 0 8 0 1 2 :
end
"""


@pytest.mark.parametrize(
    ("content", "claim", "words"),
    [
        (PROOF, ("optimal", 9, 9), "makespan 9 is optimal"),
        (gzip.compress(PROOF.replace("\n", "\r\n\n").encode()), ("optimal", 9, 9), "optimal"),
        (PROOF.replace("5 9", "6 10"), ("feasible", 10, 9), "makespan 10, and none below 9"),
        (PROOF.replace(ROWS, ""), ("unknown", None, 9), "no schedule has makespan below 9"),
        (PROOF.replace("end", "unread\nend"), ("optimal", 9, 9), "optimal"),
        ("makespan certificate 1\nbound 0\nend", ("unknown", None, 0), "below 0"),
    ],
)
def test_the_claim_is_what_was_shown(certify, content, claim, words):
    finding = certify(content)
    keys = "valid", "status", "objective", "bound", "reason"
    assert finding.to_dict() == dict(zip(keys, (True, *claim, None), strict=True))
    assert finding
    assert words in str(finding)


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("", "line 1: the file is cut off"),
        (PROOF.replace("certificate 1", "certificate 2"), "line 1: expected 'makespan certif"),
        (PROOF.replace("0 2 5", "0 2"), "line 3: a row has a job"),
        (PROOF.replace("2 5", "1 4"), "line 5: the rows above break a rule"),
        (PROOF.replace("bound 9", "optimal"), "line 5: expected a claim"),
        (PROOF.replace("bound 9", "bound 9 9"), "line 5: expected a claim"),
        (PROOF.replace("bound 9", "bound 10"), "line 8: the atoms are not refuted by 'energy'"),
        (PROOF.replace("bound 9", "infeasible"), "line 8: the atoms are not refuted"),
        (PROOF.replace("bound 9", "bound " + "9" * 61), "line 5: expected a whole number"),
        (PROOF.replace("2 energy M0 0 8 0 1 2 :\n", ""), "line 8: the proof ends without"),
        ("makespan certificate 1\nbound 1\nend", "line 3: the proof ends without"),
        (PROOF.replace("end\n", ""), "line 9: the file is cut off"),
        (PROOF + "\nmore", "line 11: there is more after 'end'"),
        (PROOF.replace("walk", "wälk"), "line 7: the line is not ASCII"),
        (gzip.compress(PROOF.encode())[:-5], "line 10: the file is damaged"),
        (gzip.compress(b"x" * 2**23), "line 1: the line is too long"),
    ],
    ids=lambda value: value[:30] if str(value).startswith("line") else "",
)
def test_a_fault_is_named_with_its_line(certify, content, reason):
    finding = certify(content)
    assert (bool(finding), finding.status, finding.bound) == (False, None, None)
    assert str(finding).startswith(f"not certified: {reason}")


def test_garbled_files_get_a_verdict_and_never_a_false_one(certify):
    source, words = random.Random(0), PROOF.replace("\n", " \n ").split(" ")
    pool = [*words, "-1", "10", "sum", "follows", "forget", "horizon", "s0>=1", "2*1", "\0", "+"]
    for _ in range(1500):
        garbled = words.copy()
        for _ in range(source.randint(1, 3)):
            place = source.randrange(len(garbled))
            garbled[place : place + source.randint(0, 1)] = source.sample(
                pool, source.randint(0, 2)
            )
        finding = certify(" ".join(garbled))
        if finding:
            assert finding.bound <= 9 <= (finding.objective or 9)
        else:
            assert finding.reason.startswith("line ")


def test_a_cut_off_or_damaged_file_never_shows_anything_else(certify):
    source = random.Random(0)
    for whole in (PROOF.strip().encode(), gzip.compress(PROOF.encode(), mtime=0)):
        for place in range(len(whole)):
            assert certify(whole[:place]).reason.startswith("line ")
            finding = certify(whole[:place] + source.randbytes(1) + whole[place + 1 :])
            assert finding.bound <= 9 if finding else finding.reason.startswith("line ")


def test_infeasibility_is_shown(certify):
    problem = shop(work(2, latest=1))
    finding = certify("makespan certificate 1\ninfeasible\nend", problem)
    assert (finding.problem, finding.status, finding.bound) == (problem, "infeasible", None)
    assert str(finding) == "certified: no schedule exists"


def test_a_row_names_a_mode_or_a_periodic_machine(certify):
    proof = "makespan certificate 1\n{}\nbound 0\n{}end".format
    problem = shop({"modes": [work(2), work(2, cost=5)]}, objective="cost")
    assert [certify(proof(f"row 0 0 {k} 1 3", ""), problem).objective for k in (0, 1)] == [0, 5]
    problem, prices = PeriodicJit([(3, 3), (3, 5)], 10, machines=2), "prices 0 0\n"
    assert certify(proof("row 0 0 0 0 3\nrow 1 0 1 2 5", prices), problem).objective == 1
    assert "overlap" in certify(proof("row 0 0 1 0 3\nrow 1 0 1 2 5", prices), problem).reason
    assert certify(proof("row 0 0 0 1 3", ""), makespan.JobShop([[("saw", 2)]])).objective == 3


def test_a_job_that_can_be_split_has_no_rule(certify):
    def reason(duration, splittable):
        problem = makespan.Project([duration], [[1]], [1], splittable=[splittable])
        return certify("makespan certificate 1\nbound 0\nend", problem).reason

    assert reason(2, True) == "line 2: there is no rule for splittable jobs"
    assert (reason(1, True), reason(2, False)) == (None, None)


def test_a_file_that_cannot_be_opened_is_bad_input(tmp_path):
    with pytest.raises(makespan.InputError, match="none: cannot be read: no such file"):
        makespan.certify(SHOP, tmp_path / "none")


def test_a_lateness_is_shifted_and_decimals_are_ticks(certify):
    problem = SingleMachine(duration=[0.2, 0.3], due=[0.1, 0.4])
    proof = "makespan certificate 1\nbound 5\n1 objective\nwalk 0 1 0\nend"
    assert certify(proof, problem).to_dict()["bound"] == 0.1
    assert not certify(proof.replace("bound 5", "bound 6"), problem)


def test_prices_bound_the_periods(certify):
    problem = PeriodicJit([(2, 2), (2, 6), (3, 4), (2, 8)], period=8, setups=1)
    proof = "makespan certificate 1\nbound {}\nprices {}\nend".format
    assert certify(proof(2, "1 0 1 0"), problem).bound == 2
    assert "show a bound of 1 only" in certify(proof(2, "0 0 0 0"), problem).reason
    assert "a price for each job" in certify(proof(1, "0 0 0"), problem).reason
    assert not certify(proof(1, "0 0 0 0").replace("bound 1", "infeasible"), problem)
    assert certify(proof(1, "0 0 0 0\n0"), problem).reason == "line 4: expected 'end'"


def shown_by(prices, problem):
    """The formula of the docs."""

    def periods(ready, k):
        return ceil(Fraction(ready + problem.jobs[k][0] - problem.jobs[k][1], problem.period))

    jobs, m = range(problem.num_jobs), min(problem.num_jobs, problem.num_machines)
    total = sum(prices) + m * min(periods(0, k) - prices[k] for k in jobs)
    for j, (_, due) in enumerate(problem.jobs):
        costs = (periods(due + int(problem.setups[j, k]), k) - prices[k] for k in jobs if k != j)
        total += min(0, min(costs, default=0))
    return 1 + max(ceil(Fraction(total, m)), *(periods(0, k) for k in jobs))


def test_any_prices_show_a_true_bound(certify):
    source = random.Random(0)
    for problem in seeded(tiny, 40):
        prices = [source.choice([0, 1, 1, 1, 2]) for _ in problem.jobs]
        shown, line = shown_by(prices, problem), " ".join(map(str, prices))
        finding = certify(f"makespan certificate 1\nbound {shown + 1}\nprices {line}\nend", problem)
        assert finding.reason == f"line 3: the prices show a bound of {shown} only"
        assert shown <= optimum(problem)


def test_the_examples_of_the_docs_hold(certify):
    page = (Path(__file__).parents[2] / "docs" / "certificates.md").read_text(encoding="utf-8")
    energy, prices = re.findall(r"```text\n(makespan certificate.*?)```", page, re.DOTALL)
    assert certify(energy).status == "optimal"
    assert certify(prices, PeriodicJit([(3, 3), (3, 5)], 10)).status == "optimal"


def test_the_command_tells_by_its_exit_code(command, tmp_path):
    makespan.write(SHOP, problem := tmp_path / "shop.json")
    Path(proof := tmp_path / "proof").write_text(PROOF)
    assert command("certify", problem, proof)[:2] == (0, "certified: makespan 9 is optimal\n")
    proof.write_text(PROOF.replace("bound 9", "bound 10"))
    refused = command("certify", problem, proof, "--json")
    assert (refused.code, refused.json["valid"]) == (1, False)
    missing = command("certify", problem, tmp_path / "none")
    assert (missing.code, "cannot be read" in missing.err) == (2, True)
