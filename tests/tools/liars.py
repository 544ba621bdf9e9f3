"""Algorithms that are wrong, each in its own way, for any job shop."""

import os
import signal
import subprocess
import sys
import time

from makespan import Result


def serial(problem):
    print("thinking aloud")
    starts, clock = [], 0
    for route in problem.jobs:
        starts.append([])
        for step in route:
            starts[-1].append(clock)
            clock += step.duration
    return starts


def all_at_once(problem):
    return [[0] * len(route) for route in problem.jobs]


def false_objective(problem):
    return {"schedule": serial(problem), "objective": 1}


def false_optimum(problem):
    return {"schedule": serial(problem), "status": "optimal"}


def false_bound(problem):
    return Result(status="unknown", bound=10**6)


def false_infeasible(problem):
    return Result(status="infeasible")


def nonsense(problem):
    return "done"


def raises(problem):
    raise ZeroDivisionError("oops")


def crashes(problem):
    os.kill(os.getpid(), signal.SIGKILL)


def hangs(problem):
    subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)", f"left-{os.getppid()}"])
    while True:
        time.sleep(0.01)
