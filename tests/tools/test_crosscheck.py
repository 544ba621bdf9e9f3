import json
import os
import sys
import time
from _thread import interrupt_main
from dataclasses import replace

import psutil
import pytest

import makespan
from makespan import Result
from makespan.models.runs.limits import Limits
from makespan.resolving import resolve
from makespan.verify.comparing import crosschecking
from makespan.verify.comparing.audit import judge
from makespan.verify.processes.pool import run_on_workers
from makespan.verify.processes.solver import Solver
from makespan.verify.processes.user.command import split_words
from makespan.verify.processes.worker import POLL_SECONDS, kill_group
from tests.tools import liars

SHOP = makespan.JobShop([[(0, 3), (1, 2)], [(1, 4), (0, 1)]])  # the optimum is 6


def test_each_lie_is_caught_and_named_while_failures_become_rows():
    lies = {
        "all_at_once": "invalid-schedule",
        "false_objective": "false-objective",
        "false_optimum": "false-bound",
        "false_bound": "false-bound",
        "false_infeasible": "false-infeasible",
    }
    failures = {
        "nonsense": ("error", "not a schedule"),
        "raises": ("error", "ZeroDivisionError: oops (liars.py"),
        "crashes": ("error", "signal 9"),
        "hangs": ("unknown", "overran"),
    }
    methods = [getattr(liars, name) for name in (*lies, *failures)]
    report = makespan.crosscheck(
        SHOP, [*methods, lambda p: [[0, 4], [0, 4]]], time_limit=1, workers=2
    )

    assert (report.verdict, report.optimum) == ("contradiction", 6)
    assert {fault.method: fault.kind for fault in report.contradictions} == lies
    assert all(fault.method in fault.message and fault.schedule for fault in report.contradictions)
    rows = {result.method: result for result in report.results}
    for name, (status, note) in failures.items():
        assert rows[name].status == status
        assert note in rows[name].note
    assert report.ratio(rows["<lambda>"]) == [1, 1]
    assert report.ratio(rows["false_objective"]) == [10 / 6, 10 / 6]
    assert "&lt;lambda&gt;" in report._repr_html_()
    assert json.loads(json.dumps(report.to_dict()))["verdict"] == "contradiction"

    left = [
        p
        for p in psutil.process_iter(["cmdline"])
        if f"left-{os.getpid()}" in (p.info["cmdline"] or ())
    ]
    assert not psutil.wait_procs(left, timeout=5)[1]
    assert not psutil.Process().children()


def entry(engines, **claims):
    name = "+".join(engines) or "user"
    return Solver(name, None, frozenset(engines)), Result(method=name, **claims)


@pytest.mark.parametrize(
    ("entries", "verdict", "bound"),
    [
        (
            [entry(["cpsat"], objective=6, bound=6), entry(["milp"], objective=7, bound=6)],
            "confirmed",
            6,
        ),
        (
            [entry(["cpsat"], objective=6, bound=6), entry(["milp"], objective=6, bound=5)],
            "proved",
            6,
        ),
        ([entry(["native"], objective=6, bound=6)] * 2, "proved", 6),
        (
            [entry(["cpsat"], objective=6, bound=6), entry(["native", "cpsat"], bound=6)],
            "proved",
            6,
        ),
        ([entry(["cpsat"], objective=6, bound=4), entry([], objective=6, bound=6)], "open", 4),
        ([entry(["cpsat"], status="infeasible"), entry(["milp"], bound=9)], "infeasible", None),
        ([entry([], status="infeasible")], "open", None),
        ([entry(["cpsat"], objective=7, bound=7), entry([], objective=6)], "contradiction", None),
    ],
)
def test_only_independent_engines_confirm(entries, verdict, bound):
    judgement = judge(SHOP, entries)
    assert (judgement.verdict, judgement.bound) == (verdict, bound)


def test_a_contradicted_cpsat_is_run_again_without_presolve():
    wrong = replace(
        resolve("cpsat", "job-shop"), attempt=resolve(liars.false_optimum, "job-shop").attempt
    )
    honest = resolve(lambda problem: [[0, 4], [0, 4]], "job-shop")
    report = crosschecking.crosscheck(SHOP, [wrong, honest], Limits(workers=2))
    assert [result.method for result in report.results] == [
        "cpsat",
        "<lambda>",
        "cpsat,presolve=false",
    ]
    assert (report.verdict, report.optimum) == ("contradiction", 6)


def test_solve_refuses_a_lie_and_drops_an_unproved_claim():
    for liar in (liars.all_at_once, liars.false_objective, liars.nonsense):
        with pytest.raises(makespan.SolverError):
            makespan.solve(SHOP, liar)
    result = makespan.solve(SHOP, liars.false_optimum)
    assert (result.status, result.objective, result.bound) == ("feasible", 10, None)
    assert makespan.solve(SHOP, liars.false_infeasible).status == "unknown"


def test_a_method_may_be_a_file_a_module_or_a_program(tmp_path):
    (tmp_path / "my algo.py").write_text(
        "import json, os, sys\n"
        "def late(problem, seed, wait=0):\n"
        "    return [[0, 4 + wait + seed], [0, 4]]\n"
        "if __name__ == '__main__':\n"
        "    assert json.load(sys.stdin)['problem'] == 'job-shop'\n"
        "    print(json.dumps({'schedule': late(None, int(os.environ['MAKESPAN_SEED']))}))\n"
    )
    for method, objective in {
        f"{tmp_path}/my algo.py:late,wait=10": 17,
        "tests.tools.liars:serial": 10,
        f"exec:{sys.executable} '{tmp_path}/my algo.py'": 7,
        f"exec:{sys.executable} {tmp_path}/my\\ algo.py": 7,
    }.items():
        assert makespan.solve(SHOP, method, seed=1).objective == objective


@pytest.mark.parametrize(
    ("code", "message"),
    [("print('hello')", "not a result"), ("raise SystemExit('no luck')", "code 1: no luck")],
)
def test_a_program_that_fails_is_quoted(code, message):
    with pytest.raises(makespan.SolverError, match=message):
        makespan.solve(SHOP, f'exec:{sys.executable} -c "{code}"')


def test_a_program_that_hangs_is_ended():
    result = makespan.solve(SHOP, f'exec:{sys.executable} -c "while True: pass"', time_limit=0.1)
    assert result.status == "unknown"
    assert not psutil.wait_procs(psutil.Process().children(), timeout=5)[1]


@pytest.mark.parametrize("method", ["solver.py", "solver.py,depth=3", "exec:solver.py"])
def test_a_bare_file_is_told_how_to_be_a_program(method):
    with pytest.raises(makespan.InputError, match=r"'exec:python solver\.py'"):
        makespan.solve(SHOP, method)


def test_a_command_for_windows_loses_its_quotes_and_keeps_its_backslashes():
    words = split_words(r'"C:\My Tools\python.exe" src\solver.py #1', escapes=False)
    assert words == [r"C:\My Tools\python.exe", r"src\solver.py", "#1"]


def test_without_process_groups_a_worker_still_takes_its_children_along(monkeypatch):
    monkeypatch.delattr(os, "killpg")
    script = "import subprocess; subprocess.run(['sleep', '60'])"
    with psutil.Popen([sys.executable, "-c", script]) as parent:
        while not (children := parent.children()):
            time.sleep(0.01)
        kill_group(parent.pid)
    assert all(p.status() == "zombie" for p in psutil.wait_procs(children, timeout=0.5)[1])


def test_ctrl_c_is_heard_between_two_waits_for_the_workers():
    def perform(worker, task):
        time.sleep(POLL_SECONDS / 2)
        interrupt_main()  # like a signal that comes just before a wait, this does not end it
        time.sleep(2 * POLL_SECONDS)
        return task

    outcomes = []
    try:
        assert run_on_workers(1, ["first"], perform, outcomes.append)
    except KeyboardInterrupt:
        pytest.fail("the interrupt escaped, and the outcomes with it")
    assert outcomes == ["first"]
