"""An empty or damaged cache of kernels, and stopping from another thread."""

import json
import os
import subprocess
import sys
import threading

import pytest

import makespan
from makespan.heuristics import compiled

FIRST_RUN = """
import json, sys, psutil, makespan
(problem,) = makespan.generate(sys.argv[1])
result = makespan.solve(problem, time_limit=float(sys.argv[2]))
print(json.dumps(result.to_dict() | {"children": len(psutil.Process().children())}))
"""
SCHRAGE = """
import makespan
from makespan.heuristics.single_machine import schrage
problem = makespan.SingleMachine([(0, 2, 1), (1, 1, 5)])
print(makespan.solve(problem, "schrage").objective)
kernels = [kernel for kernel in vars(schrage).values() if hasattr(kernel, "stats")]
print(int(any(kernel.stats.cache_hits for kernel in kernels)))
"""
INTERRUPTED_IMPORT = """
import signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(lambda _, given: given[:1] == ("numpy",) and signal.raise_signal(signal.SIGINT))
import makespan.cli
"""


def python(script, *arguments, **environment):
    command = [sys.executable, "-c", script, *arguments]
    environment = os.environ | {key: str(value) for key, value in environment.items()}
    return subprocess.check_output(command, env=environment, text=True)


def test_cpsat_answers_a_small_problem_and_says_so(tmp_path):
    result = json.loads(python(FIRST_RUN, "job-shop,n=6,m=6", "60", MAKESPAN_CACHE=tmp_path))
    assert (result["status"], result["children"]) == ("optimal", 0)
    assert "cpsat" in result["stats"]["methods"]
    assert "makespan compile" in result["note"]
    assert not list(tmp_path.glob("*.cut-short"))


def test_a_large_problem_has_a_schedule_at_the_limit(tmp_path):
    result = json.loads(python(FIRST_RUN, "job-shop,n=30,m=20", "0.2", MAKESPAN_CACHE=tmp_path))
    assert (result["status"], result["children"]) == ("feasible", 0)
    assert list(tmp_path.glob("job-shop-*.cut-short"))


def test_a_damaged_cache_is_mended(tmp_path):
    assert python(SCHRAGE, MAKESPAN_CACHE=tmp_path).split() == ["8", "0"]
    for index in tmp_path.rglob("*.nbi"):
        index.write_bytes(b"damaged")
    assert python(SCHRAGE, MAKESPAN_CACHE=tmp_path).split() == ["8", "0"]
    assert python(SCHRAGE, MAKESPAN_CACHE=tmp_path).split() == ["8", "1"]


def test_the_kernels_run_as_plain_python_too():
    assert python(SCHRAGE, NUMBA_DISABLE_JIT=1).split() == ["8", "0"]


def test_the_fingerprint_follows_a_constant_from_the_models(monkeypatch):
    from makespan.heuristics.general import shop
    from makespan.models.problems import general

    before = compiled._fingerprint.__wrapped__(shop.__name__)
    monkeypatch.setattr(general, "NEVER", 2**61)
    assert compiled._fingerprint.__wrapped__(shop.__name__) != before


@pytest.mark.parametrize("method", ["cpsat", "milp"])
def test_another_thread_cancels_a_search(method):
    (problem,), cancel = makespan.generate("job-shop,n=20,m=15"), threading.Event()
    threading.Timer(0.5, cancel.set).start()
    result = makespan.solve(problem, method, None, cancel=cancel)
    assert result.interrupted
    assert result.status != "optimal"


@pytest.mark.parametrize(("program", "quiet"), [("makespan", True), ("mine.py", False)])
def test_ctrl_c_during_start_up_is_quiet_in_the_command_only(program, quiet, tmp_path):
    (script := tmp_path / program).write_text(INTERRUPTED_IMPORT)
    ended = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert ((ended.returncode, ended.stderr) == (130, "")) == quiet


def test_after_compile_no_stand_in_is_needed(command, tmp_path):
    main = "from makespan.cli import main; main()"
    report = python(main, "compile", "single-machine", "--json", MAKESPAN_CACHE=tmp_path)
    assert json.loads(report) == {"compiled": ["single-machine"], "cache": str(tmp_path)}
    result = json.loads(python(FIRST_RUN, "carlier,n=200", "60", MAKESPAN_CACHE=tmp_path))
    assert (result["status"], result.get("note")) == ("optimal", None)
    assert command("compile", "open-shop").code == 2
