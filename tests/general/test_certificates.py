"""Certificates as the engine writes them, and what becomes of them when things change."""

import copy
import errno
import gzip
import random
import shutil
import threading
from contextlib import suppress
from importlib import import_module

import pytest

import makespan
from tests.general.instances import tiny
from tests.job_shop import instances as job_shops
from tests.support import certified, optimum, seeded

WORKSHOP = "examples/workshop.json"


def is_true(finding, problem):
    best = optimum(problem)
    return best is None or (finding.status != "infeasible" and finding.bound <= best)


@pytest.fixture(scope="module")
def proofs(tmp_path_factory):
    """Tiny problems that mix all features, with the lines of their proofs, less the schedule."""
    path, found = tmp_path_factory.mktemp("proofs") / "proof", []
    for problem in seeded(tiny, 120, seed=17):
        result = certified(problem, path)
        assert result.objective == optimum(problem)
        assert result.status in ("optimal", "infeasible")
        lines = [line for line in path.read_text().splitlines() if not line.startswith("row")]
        found.append((problem, lines))
    return found


def judge(problem, lines, path):
    path.write_text("\n".join(lines))
    return makespan.certify(problem, path)


def changed(problem, source):
    """With one number a little larger or smaller, or one item of a list gone."""
    document, places = copy.deepcopy(problem.to_dict()), []

    def collect(part):
        for key, value in part.items() if isinstance(part, dict) else enumerate(part):
            places.append((part, key))
            if isinstance(value, dict | list):
                collect(value)

    collect(document)
    part, key = source.choice(places)
    if isinstance(part[key], bool):
        part[key] = not part[key]
    elif isinstance(part[key], int):
        part[key] += source.choice([-2, -1, -1, 1])
    else:
        del part[key]
    with suppress(makespan.InputError):
        return makespan.General.from_dict(document)


def test_what_is_accepted_for_a_changed_problem_is_true(proofs, tmp_path):
    source, accepted, refused = random.Random(1), 0, 0
    for problem, lines in proofs:
        changes = 12 * (problem.num_steps <= 3) + 2 * (problem.num_steps == 4)
        for other in filter(None, (changed(problem, source) for _ in range(changes))):
            finding = judge(other, lines, tmp_path / "proof")
            assert not finding or is_true(finding, other), (other.to_dict(), lines)
            accepted, refused = accepted + finding.valid, refused + (not finding)
    assert min(accepted, refused) > 50


def test_no_tampering_gets_a_raised_bound_accepted(proofs, tmp_path):
    source = random.Random(2)
    for problem, (header, claim, *body, end) in proofs:
        if claim == "infeasible":
            continue
        for false in (f"bound {optimum(problem) + 1}", "infeasible"):
            for tampering in range(6):
                lines = [line.split() for line in body]
                for _ in range(tampering if lines else 0):
                    line, donor = source.choice(lines), source.choice(lines)
                    i, j = (source.randrange(len(line)) for _ in range(2))
                    if source.random() < 0.5:
                        line[i], line[j] = line[j], line[i]
                    else:
                        line[i] = source.choice([*donor, ""])
                forged = [header, false, *map(" ".join, lines), end]
                assert not judge(problem, forged, tmp_path / "proof"), (problem.to_dict(), forged)


@pytest.mark.parametrize("kind", ["single_machine", "flow_shop", "job_shop", "project"])
def test_each_pure_kind_is_certified_with_a_lent_schedule(kind, tmp_path):
    instances = import_module(f"tests.{kind}.instances")
    for problem in seeded(instances.tiny, 30, seed=5):
        if kind == "project" and (problem.splittable & (problem.duration > 1)).any():
            with pytest.raises(makespan.InputError, match="no rule for splittable jobs"):
                makespan.solve(problem, certificate=tmp_path / "proof")
            continue
        result = certified(problem, tmp_path / "proof", "cpsat")
        assert result.status in ("optimal", "infeasible")
        assert result.objective == optimum(problem)


def test_a_poor_schedule_is_bettered_and_says_by_whom(tmp_path):
    problem = makespan.JobShop([[(0, 4), (1, 1)], [(0, 1), (1, 4)]])
    result = certified(problem, tmp_path / "proof", lambda p: p.schedule([0, 4, 4, 5]))
    assert (result.status, result.objective, result.stats["schedule_by"]) == ("optimal", 6, "lcg")


def test_a_search_cut_short_claims_what_its_file_shows(tmp_path):
    (problem,) = makespan.generate("job-shop,n=15,m=15")
    result = certified(problem, tmp_path / "proof", iterations=200)
    assert result.status == "feasible"
    assert result.bound >= max(sum(step.duration for step in route) for route in problem.jobs)


def test_with_no_time_the_bound_is_that_of_a_path_or_a_machine(tmp_path):
    for problem in seeded(job_shops.tiny, 60):
        steps = [
            (one.machine, sum(s.duration for s in route[:k]), one.duration, route[k + 1 :])
            for route in problem.jobs
            for k, one in enumerate(route)
        ]
        least = max(sum(step.duration for step in route) for route in problem.jobs)
        for machine in range(problem.num_machines):
            if own := [step[1:] for step in steps if step[0] == machine and step[2]]:
                heads, work, rests = zip(*own, strict=True)
                tail = min(sum(step.duration for step in rest) for rest in rests)
                least = max(least, min(heads) + sum(work) + tail)
        lent = makespan.solve(problem, workers=1)
        result = certified(problem, tmp_path / "proof", time_limit=0, initial=lent)
        assert least <= result.bound <= lent.objective


def test_the_commands_write_and_check_a_compressed_proof(command, tmp_path):
    path = tmp_path / "proof.cert.gz"
    assert command("solve", WORKSHOP, "--method", "lcg", "--certificate", path).code == 0
    assert gzip.decompress(path.read_bytes()).startswith(b"makespan certificate 1\n")
    assert command("certify", WORKSHOP, path, "--json").json["status"] == "optimal"
    assert "input file" in command("solve", WORKSHOP, "--certificate", WORKSHOP).err


def test_a_crosscheck_is_certified_only_when_asked(command):
    arguments = ["crosscheck", WORKSHOP, "--method", "lcg", "--json"]
    assert command(*arguments, "--certify").json["certified"] is True
    (problem,) = makespan.generate("job-shop,n=15,m=15")
    assert makespan.crosscheck(problem, [], 0.05, certify=True).certified is False


def test_a_full_disk_loses_the_proof_but_not_the_schedule(command, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(shutil, "copyfileobj", fail)
    ended = command("solve", WORKSHOP, "--method", "lcg", "--json", "--certificate", tmp_path / "p")
    assert (ended.code, ended.json["status"], ended.json["bound"]) == (2, "feasible", None)
    assert ended.json["schedule"]
    assert "no space left" in ended.err
    assert not list(tmp_path.iterdir())


def test_an_interrupt_leaves_a_whole_certificate_or_none(tmp_path):
    (problem,), cancel = makespan.generate("job-shop,n=20,m=15"), threading.Event()
    result = makespan.solve(
        problem, "lcg", None, cancel=cancel, certificate=(path := tmp_path / "proof"),
        on_progress=lambda progress: progress.objective and cancel.set(),
    )  # fmt: skip
    assert (result.interrupted, result.status, result.bound) == (True, "feasible", None)
    assert not path.exists()


def test_the_stored_sample_is_still_accepted():
    problem = makespan.read("tests/samples/version-1/general.problem.json")
    assert makespan.certify(problem, "tests/samples/version-1/general.cert").status == "optimal"
