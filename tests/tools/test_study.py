import csv
import json
import shutil
import statistics
import subprocess
import sys
import time

import filelock
import psutil
import pytest

import makespan
from makespan.verify.processes.user import identity
from makespan.verify.study import plots
from makespan.verify.study.report import share_time_axis
from makespan.verify.study.tally import Measure, Reference
from tests.support import optimum
from tests.tools import liars

SPEC = "job-shop,n=2..3,m=2,count=3"
SERIAL = f"{liars.__file__}:serial"
SLOW = (
    "import time\nfrom tests.tools.liars import serial\ndef slow(p):\n   "
    " time.sleep(0.04)\n    return serial(p)\n"
)


def lines(folder, name="runs.jsonl"):
    return [json.loads(line) for line in (folder / name).read_text().splitlines()]


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def count_lines(path):
    return path.read_bytes().count(b"\n") if path.exists() else 0


@pytest.fixture
def no_report(monkeypatch):
    """Drawing it takes longer than the rest of a small study."""
    monkeypatch.setattr("makespan.verify.study.report.write_report", lambda *_: None)


def test_ratios_are_exact_and_contradictions_come_first(tmp_path, command):
    methods = [SERIAL, f"{liars.__file__}:false_objective", f"{liars.__file__}:raises"]
    done = command(
        "study",
        SPEC,
        *(f"--method={m}" for m in methods),
        "--out",
        tmp_path,
        "--seeds",
        2,
        "--json",
    )
    assert done.code == 1
    assert len(done.json["contradictions"]) == len(done.json["failures"]) == 12
    assert (
        makespan.read(done.json["failures"][0]["file"]).name == done.json["failures"][0]["instance"]
    )

    problems = makespan.generate(SPEC)[:3]
    ratios = [p.step_duration.sum() / makespan.verify.brute_force(p).objective for p in problems]
    first = done.json["summary"][0]
    assert (first["group"], first["method"], first["runs"]) == ("job-shop,n=2,m=2", SERIAL, 6)
    assert first["mean_ratio"] == pytest.approx(sum(ratios) / 3)
    assert first["worst_ratio"] == pytest.approx(max(ratios))
    assert len(lines(tmp_path)) == 36
    assert [run["method"] for run in lines(tmp_path, "references.jsonl")] == ["cpsat"] * 6
    with (tmp_path / "summary.csv").open() as file:
        assert float(next(csv.DictReader(file))["worst_ratio"]) == first["worst_ratio"]
    page = (tmp_path / "report.html").read_text()
    assert page.index("Contradictions") < page.index("Summary") < page.index("The worst instances")
    assert "://" not in page
    assert page.count("oops") == 1

    everything = [p.step_duration.sum() / optimum(p) for p in makespan.generate(SPEC)]
    assert [row["method"] for row in done.json["overall"]] == methods
    overall = done.json["overall"][0]
    assert overall["median_ratio"] == pytest.approx(statistics.median(everything))
    assert overall["ratio_stdev"] == pytest.approx(statistics.stdev(everything * 2))
    with (tmp_path / "ratios.csv").open() as file:
        runs = [r for r in csv.DictReader(file) if (r["method"], r["seed"]) == (SERIAL, "1")]
    assert [float(run["ratio"]) for run in runs] == pytest.approx(everything)
    worst = [makespan.read(w["file"]) for w in done.json["worst"] if w["method"] == SERIAL]
    assert [p.step_duration.sum() / optimum(p) for p in worst] == sorted(everything)[:-4:-1]


def test_a_frame_has_names_and_the_users_unit_and_an_error_is_printed_once(tmp_path, no_report):
    pytest.importorskip("pandas")
    shops = [makespan.JobShop([[(0, time_)], [(1, 1)]], name=f"={time_}") for time_ in (0.5, 2.5)]
    study = makespan.study(shops, [liars.serial, liars.raises], tmp_path, workers=1)
    frame = study.to_frame().query("method == 'serial'")
    columns = ["instance", "objective", "best", "ratio"]
    assert frame[columns].values.tolist() == [["=0.5", 1.5, 1, 1.5], ["=2.5", 3.5, 2.5, 1.4]]
    assert "\n'=0.5," in (tmp_path / "ratios.csv").read_text()
    assert str(study).count("oops") == 1
    assert "and 1 more like it" in str(study)


def test_charts_join_no_groups_and_show_no_ratio_below_one():
    def run(number, group, ratio):
        known = Reference(number, "", group, 2, 2, 1, 1, True)
        return Measure(known, "mine", 0, "feasible", ratio, ratio, ratio, 0.1, False, ratio == 1)

    runs = [run(0, "a", 1), run(1, "a", 1), run(2, "a", 2), run(3, "b", 1.5)]
    lines_ = plots.ratio_by_group(runs).axes[0].lines[:-1]  # the last marks the ratio 1
    assert min(min(line.get_xdata()) for line in lines_) == 1
    assert {len(set(line.get_ydata())) for line in lines_} == {1}


def test_paired_charts_get_one_time_axis():
    shop = makespan.JobShop([[(0, 3)], [(1, 4)]])
    figures = [makespan.gantt(shop, starts) for starts in ([[0], [0]], [[0], [30]])]
    share_time_axis(figures)
    assert figures[0].axes[0].get_xlim() == figures[1].axes[0].get_xlim()
    assert figures[0].axes[0].get_xlim()[1] >= 34


def test_only_what_is_missing_or_changed_is_run(tmp_path, no_report):
    algorithm, instances, out = tmp_path / "mine.py", tmp_path / "instances", tmp_path / "out"
    instances.mkdir()
    for name, time_ in (("<b>", 1), ("two", 2)):
        makespan.write(makespan.JobShop([[(0, time_)], [(1, 3)]]), instances / f"{name}.json")
    algorithm.write_text("def solve(problem): return [[0], [5]]")

    def added(*more, **options):
        before = count_lines(out / "runs.jsonl")
        study = makespan.study(instances, [f"{algorithm}:solve", *more], out, workers=1, **options)
        return len(lines(out)) - before, study.summary[0]["worst_ratio"]

    assert added() == (2, 8 / 3)
    assert added() == (0, 8 / 3)
    assert added(SERIAL) == (2, 8 / 3)
    (out / "runs.jsonl").write_bytes((out / "runs.jsonl").read_bytes()[:-40])
    assert added(SERIAL) == (1, 8 / 3)
    algorithm.write_text("def solve(problem): return [[0], [0]]")
    assert added() == (2, 1)
    assert added(time_limit=5) == (2, 1)
    assert count_lines(out / "references.jsonl") == 2
    makespan.write(makespan.JobShop([[(0, 9)], [(1, 3)]]), instances / "two.json")
    assert added() == (1, 1)
    assert count_lines(out / "references.jsonl") == 3


def test_an_unproved_optimum_gives_intervals_which_best_known_values_close(tmp_path, no_report):
    shop = makespan.JobShop([[(0, 3), (1, 2)], [(1, 4), (0, 1)]], name="shop")
    known, out = tmp_path / "known.csv", tmp_path / "out"

    def study(bounds):
        known.write_text(f"instance,lower,upper\nshop,{bounds}\n")
        return makespan.study([shop], liars.serial, out, confirm=True, best_known=known, workers=1)

    study(",")
    references = lines(out, "references.jsonl")
    assert [record["method"] for record in references] == ["cpsat", "milp", "bnb"]
    out_of_time = {"status": "feasible", "objective": 8, "bound": 4}
    (out / "references.jsonl").write_text(
        "".join(f"{json.dumps(r | out_of_time)}\n" for r in references)
    )
    assert study(",").summary[0]["mean_ratio"] == [10 / 8, 10 / 4]
    assert study("5,7").summary[0]["mean_ratio"] == [10 / 7, 10 / 5]
    assert study("6,6").summary[0]["mean_ratio"] == 10 / 6
    assert study("9,9").contradictions[0].kind == "false-bound"
    assert study("1,3").contradictions[0].kind == "false-objective"


def test_a_second_study_in_the_folder_is_refused(tmp_path):
    with (
        filelock.FileLock(tmp_path / ".lock"),
        pytest.raises(makespan.InputError, match="another study"),
    ):
        makespan.study(SPEC, SERIAL, tmp_path)


def test_a_killed_study_resumes_and_leaves_no_process(tmp_path, no_report):
    (tmp_path / "slow.py").write_text(SLOW)
    spec, method, out = "job-shop,n=2,m=2,count=40", f"{tmp_path}/slow.py:slow", tmp_path / "out"
    first = psutil.Popen(
        [sys.executable, "-m", "makespan", "study", spec, "--method", method, "--out", out]
    )
    wait_until(lambda: count_lines(out / "runs.jsonl") >= 3)
    workers = first.children()
    first.kill()
    first.wait()
    wait_until(lambda: all(not w.is_running() or w.status() == "zombie" for w in workers))
    assert count_lines(out / "runs.jsonl") < 40
    makespan.study(spec, method, out)
    assert sorted(run["instance"] for run in lines(out)) == [
        p.name for p in makespan.generate(spec)
    ]


def test_an_encrypted_address_without_certificates_is_refused_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr("distributed.Client", lambda *_, **__: pytest.fail("it connected"))
    with pytest.raises(makespan.InputError, match="needs certificates"):
        makespan.study(SPEC, SERIAL, tmp_path, scheduler="tls://127.0.0.1:0")


def test_a_scheduler_without_workers_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr("makespan.verify.study.cluster._WORKERLESS_SECONDS", 0)
    local, notes = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}, []
    with (
        pytest.importorskip("distributed").LocalCluster(n_workers=0, **local) as cluster,
        pytest.raises(makespan.InputError, match="no workers; start one with 'dask worker tcp"),
    ):
        makespan.study(
            SPEC, SERIAL, tmp_path, scheduler=cluster.scheduler_address, on_note=notes.append
        )
    assert "no workers" in notes[0]


def test_dask_finishes_a_study_after_losing_a_worker(tmp_path, no_report, monkeypatch):
    monkeypatch.setattr("makespan.verify.study.cluster._WORKERLESS_SECONDS", 120)
    (tmp_path / "slow.py").write_text(SLOW)
    dask, notice = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        notice,
    ]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    cluster = [subprocess.Popen([*dask, "scheduler", "--port", "0", *local], **quiet)]
    cluster += [
        subprocess.Popen([*dask, "worker", "--nthreads", "1", "--no-nanny", *local], **quiet)
        for _ in range(2)
    ]
    try:
        wait_until(lambda: notice.exists() and notice.read_text().endswith("}"))
        study = makespan.study(
            "job-shop,n=2,m=2,count=30",
            f"{tmp_path}/slow.py:slow",
            tmp_path / "out",
            scheduler=json.loads(notice.read_text())["address"],
            on_progress=lambda done, _: done == 20 and cluster[1].kill(),
        )
        assert cluster[1].wait(10) == -9
    finally:
        for process in cluster:
            process.kill()
            process.wait()
    assert (
        len({run["instance"] for run in lines(tmp_path / "out")})
        == len(lines(tmp_path / "out"))
        == 30
    )
    assert (study.proved, study.failures) == (30, [])


def test_a_study_of_version_1_still_resumes(tmp_path, no_report):
    shutil.copytree("tests/samples/version-1/study", tmp_path, dirs_exist_ok=True)
    before = lines(tmp_path), lines(tmp_path, "references.jsonl")
    study = makespan.study(
        "tests/samples/version-1/job-shop.problem.json", "giffler-thompson", tmp_path
    )
    assert (lines(tmp_path), lines(tmp_path, "references.jsonl")) == before
    assert (study.proved, study.summary[0]["runs"]) == (1, 1)


def test_a_functions_identity_follows_its_code_and_the_values_it_uses():
    def made(source):
        scope = {"__name__": "notebook"}
        exec(source, scope)
        return identity.of_callable(scope["f"])

    source = "K = 1\ndef g(): return K\nf = lambda problem: g() + 2"
    assert made(source) == made(f"\n\nother = 5\n{source}")
    assert (
        len(
            {
                made(source),
                made(source.replace("1", "3")),
                made(source.replace("K\n", "-K\n")),
                made(source.replace("2", "4")),
            }
        )
        == 4
    )


def test_a_files_identity_follows_the_files_it_imports(tmp_path):
    (tmp_path / "main.py").write_text("from helper import x")
    (tmp_path / "helper.py").write_text("x = 1")
    before = identity.of_source(tmp_path / "main.py")
    (tmp_path / "helper.py").write_text("x = 2")
    assert identity.of_source(tmp_path / "main.py") != before
