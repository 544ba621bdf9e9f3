"""The limits that keep the checker's memory and time bounded, whatever the file holds."""

import gzip
import tracemalloc

import pytest

import makespan
from makespan.verify.certificates import bounds, calendars, proof, text
from tests.general.shops import shop, work

HOLDS = "the proof ends without a contradiction"


def certificate(*lines):
    return "\n".join(["makespan certificate 1", "infeasible", *lines, "end"])


def test_memory_is_bounded_and_forgetting_frees_it(certify, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 2**15)
    kept = "".join(f"{number} chain 0\n" for number in range(200))
    freed = "".join(f"{number} chain 0\nforget {number}\n" for number in range(200))
    problem = makespan.JobShop([[(0, 2), (1, 3)]])
    proof = "makespan certificate 1\nbound 5\n{}200 objective\nwalk 0 1\nend"
    assert "would have to be kept" in certify(proof.format(kept), problem).reason
    assert certify(proof.format(freed), problem).bound == 5


def test_numbers_cannot_grow_without_end(certify):
    sums = "".join(f"{number + 1} sum {10**59}*{number}\n" for number in range(9))
    reason = certify(f"makespan certificate 1\ninfeasible\n0 objective\n{sums}end").reason
    assert reason == "line 6: the numbers are too large"


def test_what_is_kept_is_counted(certify, monkeypatch):
    variables, atoms, fact = 4 * 320 + 3 * 64, 2 * (320 + 5), 320 + 2 * 8 + 2 * 160
    content = certificate("1 sum s0>=0 s1>=0 s1>=0")
    monkeypatch.setattr(text, "MAX_BYTES", variables + atoms + fact)
    assert certify(content).reason.endswith(HOLDS)
    monkeypatch.setattr(text, "MAX_BYTES", variables + atoms + fact - 1)
    assert certify(content).reason == "line 3: more than 0 MB would have to be kept"


def test_rows_beyond_one_for_each_step_count_fourfold(certify, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 2**20)
    reason = certify("makespan certificate 1" + "\nrow 0 0 0 0 2" * 4000).reason
    fitting = 3 + (2**20 - 3 * 320) // (4 * 320)
    assert reason == f"line {fitting + 2}: more than 1 MB would have to be kept"


LONG = 10**58
FLOODS = {
    "rows": lambda n: f"row 0 0 0 {LONG + n} {2 * LONG + n}",
    "atoms": lambda n: f"{n} sum s0<={LONG + n}\nforget {n}",
    "variables": lambda n: f"{n} before b0.1.{LONG + n} +\nforget {n}",
    "facts": lambda n: f"{LONG + n} sum {LONG}*0",
}


@pytest.mark.parametrize("kind", FLOODS)
@pytest.mark.parametrize("count", [50, 100, 200, 400])
def test_a_flood_takes_about_the_memory_that_is_allowed(certify, monkeypatch, kind, count):
    monkeypatch.setattr(text, "MAX_BYTES", 2**17)
    flood = "\n".join(map(FLOODS[kind], range(1, count)))
    lines = [flood, "infeasible"] if kind == "rows" else ["infeasible", "0 objective", flood]
    content = "\n".join(["makespan certificate 1", *lines, "end"]).encode()
    assert peak_of(certify, content) - peak_of(certify, certificate()) < 2**17


def peak_of(certify, content):
    assert not certify(content)  # which also fills the caches
    tracemalloc.start()
    try:
        certify(content)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_a_long_line_is_not_read_to_its_end(certify, monkeypatch):
    monkeypatch.setattr(text, "_LINE_BYTES", 100)
    longest = 100 + 3 * 64
    assert certify(certificate(" " * (longest - 1))).reason.endswith(HOLDS)
    assert certify(certificate(" " * longest)).reason == "line 3: the line is too long"
    assert peak_of(certify, gzip.compress(b"x" * 2**21)) < 2**20


@pytest.mark.parametrize(
    ("module", "limit", "enough", "line", "refusal"),
    [
        (proof, "_LONGEST_SUM", 5, "1 sum s0>=0 s1>=0", "the sum is too long"),
        (bounds, "_MAX_CHANGES", 2, "1 follows : s0>=1 s0>=1 s0<=0", "the line changes too many"),
        (bounds, "_HUGE", 8, "1 follows : s0>=7 s0<=0", "the numbers are too large"),
        (bounds, "_HUGE", 8, "1 sum s0>=7", "the numbers are too large"),
    ],
)
def test_a_line_may_go_up_to_a_limit(certify, monkeypatch, module, limit, enough, line, refusal):
    monkeypatch.setattr(module, limit, enough)
    assert certify(certificate(line)).reason.endswith(HOLDS)
    monkeypatch.setattr(module, limit, enough - 1)
    assert certify(certificate(line)).reason.startswith(f"line 3: {refusal}")


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("1 energy M0 0 99 0 :", "the test spans more than 3 periods of calendars"),
        ("1 pause 0 : s0<=0 e0>=99", HOLDS),
        ("1 setup 0 0 :", "the atoms are not refuted by 'setup'"),
    ],
)
def test_a_calendar_is_followed_no_further_than_needed(certify, monkeypatch, line, reason):
    monkeypatch.setattr(calendars, "MAX_STRETCHES", 3)
    problem = shop(work(4, resumable=True), machines=[{"calendar": [[2, 1], [3, 0]]}])
    assert certify(certificate(line), problem).reason.endswith(reason)
