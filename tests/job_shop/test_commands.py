"""The commands and the limits, on the job shop."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import makespan

EXAMPLE = "examples/workshop.json"
(HARD,) = makespan.generate("job-shop,n=25,m=20")


def test_solve_saves_what_check_and_initial_read(command, tmp_path):
    solved = command(
        "solve", EXAMPLE, "--out", tmp_path / "s.csv", "--gantt", tmp_path / "g.svg", "--json"
    )
    assert (solved.code, solved.json["status"]) == (0, "optimal")
    assert ">bench<" in (tmp_path / "g.svg").read_text()
    checked = command("check", EXAMPLE, tmp_path / "s.csv", "--json")
    assert checked.json == {"valid": True, "objective": solved.json["objective"], "violations": []}
    again = command(
        "solve", EXAMPLE, "--method", "giffler-thompson", "--initial", tmp_path / "s.csv", "--json"
    )
    assert again.json["objective"] == solved.json["objective"]


def test_check_lists_violations_in_the_users_unit(command, tmp_path):
    makespan.write(makespan.JobShop([[(0, 1.5)], [(0, 2)]]), tmp_path / "p.json")
    (tmp_path / "s.json").write_text("[[0], [0.5]]")
    done = command("check", tmp_path / "p.json", tmp_path / "s.json", "--json")
    (violation,) = done.json["violations"]
    assert (done.code, violation["rule"], violation["jobs"], violation["time"]) == (
        1,
        "overlap",
        [0, 1],
        0.5,
    )
    assert command("solve", tmp_path / "p.json", "--target", 3.5, "--json").json["objective"] == 3.5


def test_crosscheck_confirms_the_example(command):
    done = command("crosscheck", EXAMPLE, "--method", "giffler-thompson", "--json")
    assert (done.code, done.json["verdict"]) == (0, "confirmed")
    assert [result["method"] for result in done.json["results"]] == [
        "giffler-thompson",
        "cpsat",
        "milp",
    ]
    assert done.json["results"][1]["ratio"] == [1, 1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "nowhere.txt"], "nowhere.txt: cannot be read"),
        (["solve", EXAMPLE, "--method", "tabu"], "did you mean 'tabu-ga'"),
        (["solve", EXAMPLE, "--method", "msxf-ga,varient=L"], "did you mean 'variant'"),
        (["solve", EXAMPLE, "--method", "msxf-ga,variant=Q"], "L, R, LR, LRX"),
        (["solve", EXAMPLE, "--method", "msxf-ga,population=1"], "from 2 to"),
        (["solve", EXAMPLE, "--method", "nowhere.py:f"], "cannot be read"),
        (["solve", EXAMPLE, "--method", "exec:no-such-program"], "no program"),
        (["solve", EXAMPLE, "--time-limit", "-1"], "time limit"),
        (["solve", EXAMPLE, "--workers", "0"], "workers"),
        (["solve", EXAMPLE, "--out", "nowhere/s.json"], "folder does not exist"),
        (["solve", EXAMPLE, "--out", EXAMPLE], "input file"),
        (["solve", EXAMPLE, "--gantt", "chart.doc"], ".png, .svg, .pdf"),
        (["check", EXAMPLE, EXAMPLE], "no schedule"),
        (["methods", "open-shop"], "job-shop"),
        (["generate", "job-shop,n=3", "--out", "nowhere"], "m is missing"),
        (["generate", "job-shop,n=3..1,m=2", "--out", "nowhere"], "range"),
        (["falsify", "job-shop", "--method", "auto", "--claim", "best"], "ratio=R"),
    ],
)
def test_bad_input_gives_one_message(command, arguments, message):
    done = command(*arguments, "--json")
    assert (done.code, done.out, done.err.count("\n")) == (2, "", 1)
    assert message in done.err


def test_a_result_that_cannot_be_saved_is_printed(command, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    done = command("solve", EXAMPLE, "--out", tmp_path / "s.json")
    assert done.code == 2
    assert done.out.count("bench") == 4


def test_generate_convert_and_methods(command, tmp_path):
    files = command("generate", "job-shop,n=2/4,m=3,count=2", "--out", tmp_path, "--json").json[
        "files"
    ]
    assert command("convert", files[-1], tmp_path / "last.txt").code == 0
    assert makespan.read(tmp_path / "last.txt") == makespan.generate("job-shop,n=4,m=3,count=2")[
        1
    ].named(None)
    assert "variant: L|R|LR|LRX (default: LRX)" in command("methods", "job-shop").out


@pytest.mark.parametrize("method", ["auto", "tabu-ga", "msxf-ga", "cpsat", "milp"])
def test_ctrl_c_gives_the_best_so_far(method):
    def interrupt(progress):
        if progress.objective is not None and not seen:
            seen.append(threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)))
            seen[0].start()

    seen = []
    result = makespan.solve(HARD, method, time_limit=None, on_progress=interrupt)
    assert (result.interrupted, result.status) == (True, "feasible")


def test_ctrl_c_reaches_a_search_on_the_callers_own_thread():
    first = makespan.solve(HARD, "tabu-ga", iterations=1000)
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    result = makespan.solve(HARD, "tabu-ga", time_limit=None, initial=first)
    assert result.interrupted
    assert result.objective <= first.objective


def test_ctrl_c_ends_a_crosscheck_with_its_results_and_no_process(tmp_path):
    makespan.write(HARD, tmp_path / "hard.json")
    (tmp_path / "stuck.py").write_text(
        f"def f(p):\n    open({str(tmp_path / 'began')!r}, 'w')\n    while True: pass"
    )
    arguments = [
        "crosscheck",
        tmp_path / "hard.json",
        "--method",
        f"{tmp_path}/stuck.py:f",
        "--time-limit",
        "999",
        "--json",
    ]
    process = psutil.Popen([sys.executable, "-m", "makespan", *arguments], stdout=subprocess.PIPE)
    while not (tmp_path / "began").exists() and process.poll() is None:
        time.sleep(0.05)
    workers = process.children()
    process.send_signal(signal.SIGINT)
    assert json.loads(process.communicate(timeout=30)[0])["verdict"] == "open"
    assert process.returncode == 130
    assert not any(worker.is_running() for worker in workers)


def test_a_target_ends_the_search_and_progress_only_improves():
    seen = []
    target = makespan.solve(HARD, "tabu-ga", workers=1, iterations=2000).objective
    result = makespan.solve(HARD, "tabu-ga", None, 1, target=target, on_progress=seen.append)
    objectives = [progress.objective for progress in seen if progress.objective]
    assert objectives == sorted(objectives, reverse=True)
    assert objectives[-1] == result.objective <= target


def test_threads_may_solve_at_once():
    def solved(seed):
        return makespan.solve(HARD, "tabu-ga", 60, 1, seed, iterations=3000).schedule

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(solved, range(4))) == list(map(solved, range(4)))


def test_a_script_needs_no_guard_and_no_cache_folder(tmp_path):
    (tmp_path / "script.py").write_text(
        "import makespan\n"
        "from makespan.heuristics.job_shop.distance import distance, np\n"
        "assert distance(np.arange(3), np.arange(3)[::-1].copy()) == 3\n"
        "shop = makespan.JobShop([[(0, 3)], [(0, 4)]])\n"
        "print(makespan.crosscheck(shop, lambda problem: [[0], [3]]).verdict)\n"
    )
    environment = os.environ | {"MAKESPAN_CACHE": str(tmp_path / "script.py" / "impossible")}
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr) == ("confirmed\n", "")


def test_a_chart_keeps_names_as_text(tmp_path):
    shop = makespan.JobShop(
        [[("<b>", 5)], [("$x^$", 5)], [("工程", 0)]], job_names=["=Welle", "$\\bad$", "工"]
    )
    chart = makespan.gantt(shop, [[0], [0], [2]])
    chart.savefig(tmp_path / "chart.svg")
    assert all(
        name in (tmp_path / "chart.svg").read_text("utf-8")
        for name in ("&lt;b&gt;", "$x^$", "工程", "$\\bad$")
    )
    assert chart._repr_png_().startswith(b"\x89PNG")
