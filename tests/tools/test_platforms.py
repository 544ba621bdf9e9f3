"""What differs in containers and on other systems, as far as it can be played on this one."""

import math
import sys

import pytest

from makespan.models.oracles.cpsat import base
from makespan.models.runs import cores

V1 = "sys/fs/cgroup/cpu/cpu.cfs_{}_us"


@pytest.mark.parametrize(
    ("files", "quota"),
    [
        ({}, math.inf),
        ({"sys/fs/cgroup/cpu.max": "max 100000\n"}, math.inf),
        ({"sys/fs/cgroup/cpu.max": "150000 100000\n"}, 1.5),
        ({V1.format("quota"): "-1\n", V1.format("period"): "100000\n"}, math.inf),
        ({V1.format("quota"): "50000\n", V1.format("period"): "100000\n"}, 0.5),
        (
            {
                "proc/self/cgroup": "0::/pod/box\n",
                "sys/fs/cgroup/pod/cpu.max": "200 100",
                "sys/fs/cgroup/pod/box/cpu.max": "300 100",
            },
            2,
        ),
    ],
)
def test_a_containers_quota_is_read(tmp_path, files, quota):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert cores.cpu_quota(tmp_path) == quota


def test_the_quota_limits_the_default_workers(monkeypatch):
    monkeypatch.setattr(cores.os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(cores, "cpu_quota", lambda: 2.5)
    assert cores.usable_cores() == 3


def test_cpsat_keeps_to_one_worker_where_more_can_deadlock(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", sys)
    monkeypatch.setattr("makespan.models.oracles.cpsat.base.version", lambda _: "9.15.1")
    for system, workers in ((("Linux", "aarch64"), 8), (("Darwin", "arm64"), 1)):
        monkeypatch.setattr("platform.system", lambda system=system: system[0])
        monkeypatch.setattr("platform.machine", lambda system=system: system[1])
        assert base.safe_workers(8) == workers
