"""Every order of the jobs, each as early as it fits. With splitting, every choice at every tick."""

from collections.abc import Iterator, Sequence
from itertools import combinations, count, groupby
from math import lcm, prod

from makespan.models.problems import Project
from makespan.models.results.schedule import Row, Schedule

_MAX_JOBS = 9
_MAX_TICKS = 2000
_MAX_STATES = 100_000

Left = tuple[int, ...]  # the work that each job has left


def too_large(problem: Project) -> str | None:
    durations, ticks = problem.duration.tolist(), sum(_rhythm(problem))
    if problem.num_jobs > _MAX_JOBS:
        return f"more than {_MAX_JOBS} jobs"
    if (_has_calendar(problem) or _splits(problem)) and ticks + sum(durations) > _MAX_TICKS:
        return f"calendars or splitting over more than {_MAX_TICKS:,} units of time"
    if _splits(problem) and prod(duration + 1 for duration in durations) > _MAX_STATES:
        return f"splitting with more than {_MAX_STATES:,} states of progress"
    return None


def enumerate_best(problem: Project) -> tuple[int, Schedule] | None:
    rows = _tick_by_tick(problem) if _splits(problem) else _best_order(problem, [], None)
    return None if rows is None else (_makespan(rows), Schedule(sorted(rows)))


def _best_order(problem: Project, rows: list[Row], best: list[Row] | None) -> list[Row] | None:
    """The best way to add the other jobs to `rows`, unless `best` is as good."""
    if best is not None and _makespan(rows) >= _makespan(best):
        return best
    if len(rows) == problem.num_jobs:
        return rows
    ends = {row.job: row.end for row in rows}
    for job, before in enumerate(problem.predecessors):
        if job not in ends and all(other in ends for other in before):
            ready = max((ends[other] for other in before), default=0)
            if row := _earliest(problem, rows, job, ready):
                best = _best_order(problem, [*rows, row], best)
    return best


def _earliest(problem: Project, rows: list[Row], job: int, ready: int) -> Row | None:
    duration = int(problem.duration[job])
    times: Sequence[int] = sorted({ready, *(time for row in rows for time in (row.start, row.end))})
    last = _makespan(rows) + sum(_rhythm(problem))  # later starts meet nothing new
    if _has_calendar(problem):
        times = range(last + duration)
    for start in (time for time in times if ready <= time <= last):
        if all(
            _fits(problem, time, [job, *(row.job for row in rows if row.start <= time < row.end)])
            for time in times
            if start <= time < start + duration
        ):
            return Row(job, 0, None, start, start + duration)
    return None


def _tick_by_tick(problem: Project) -> list[Row] | None:
    settled, cycle = _rhythm(problem)
    seen = set()
    reached: dict[Left, tuple[tuple[int, ...], ...]] = {tuple(problem.duration.tolist()): ()}
    for time in count():
        phase = min(time, settled + (time - settled) % cycle)
        following = {}
        for left, history in reached.items():
            if not any(left):
                return _rows(problem, history)
            if (phase, left) not in seen:
                seen.add((phase, left))
                for jobs in _choices(problem, time, left):
                    rest = tuple(work - (job in jobs) for job, work in enumerate(left))
                    following[rest] = (*history, jobs)
        if not (reached := following):
            break
    return None


def _choices(problem: Project, time: int, left: Left) -> Iterator[tuple[int, ...]]:
    """Every set of jobs that may run in the next tick."""

    def is_ready(job: int) -> bool:
        return all(not left[other] and is_ready(other) for other in problem.predecessors[job])

    ready = [job for job, work in enumerate(left) if work and is_ready(job)]
    begun = {job for job in ready if left[job] < problem.duration[job]}
    unstoppable = {job for job in begun if not problem.splittable[job]}
    for size in range(len(ready) + 1):
        for jobs in combinations(ready, size):
            if unstoppable.issubset(jobs) and _fits(problem, time, jobs):
                yield jobs


def _rows(problem: Project, history: Sequence[tuple[int, ...]]) -> list[Row]:
    def rows_of(job: int) -> list[Row]:
        if not problem.duration[job]:
            ready = max((rows_of(other)[-1].end for other in problem.predecessors[job]), default=0)
            return [Row(job, 0, None, ready, ready)]
        stretches = groupby(range(len(history)), lambda time: job in history[time])
        pieces = [list(times) for runs, times in stretches if runs]
        return [Row(job, 0, None, times[0], times[-1] + 1) for times in pieces]

    return [row for job in range(problem.num_jobs) for row in rows_of(job)]


def _fits(problem: Project, time: int, jobs: Sequence[int]) -> bool:
    for index, (capacity, calendar, repeat, _) in enumerate(problem.resources):
        if calendar:
            rest = time % sum(length for length, _ in calendar) if repeat else time
            for period in calendar:
                if rest >= 0:
                    rest, capacity = rest - period[0], period[1]
        if sum(problem.demands[job, index] for job in jobs) > (capacity or 0):
            return False
    return True


def _rhythm(problem: Project) -> tuple[int, int]:
    """The time from which all capacities repeat, and the length of that cycle."""
    lengths = [(sum(p[0] for p in r.calendar), r.repeat) for r in problem.resources if r.calendar]
    settled = max((length for length, repeat in lengths if not repeat), default=0)
    return settled, lcm(*(length for length, repeat in lengths if repeat))


def _has_calendar(problem: Project) -> bool:
    return any(resource.calendar for resource in problem.resources)


def _splits(problem: Project) -> bool:
    return bool((problem.splittable & (problem.duration > 1)).any())


def _makespan(rows: list[Row]) -> int:
    return max((row.end for row in rows), default=0)
