"""How many cores this process may use."""

import math
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, math.ceil(min(cores or 1, cpu_quota())))


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """A container's limit, in cores, which the affinity does not show. Any cgroup above binds."""
    groups, quota = ["/"], math.inf
    with suppress(OSError):
        listing = (root / "proc/self/cgroup").read_text(errors="replace")
        groups += re.findall(r"^\d+:(?:|[^:]*\bcpu\b[^:]*):(.*)", listing, re.MULTILINE)
    mount = root / "sys/fs/cgroup"
    for folder in {up for group in map(Path, groups) for up in (group, *group.parents)}:
        inner = str(folder).lstrip("/\\")
        for files in (
            [mount / inner / "cpu.max"],
            [mount / "cpu" / inner / f"cpu.cfs_{name}_us" for name in ("quota", "period")],
        ):
            with suppress(OSError, ValueError):  # no limit is "max", or else -1
                time, period = map(int, " ".join(file.read_text() for file in files).split())
                quota = min(quota, time / period if time > 0 else math.inf)
    return quota
