"""Valid schedules of tiny problems, and the value that they give each variable of a certificate."""

from itertools import count, permutations, product
from types import SimpleNamespace

import makespan
from makespan import Row
from makespan.verify.certificates.bounds import Bounds
from makespan.verify.certificates.shop import Shop
from makespan.verify.certificates.variables import Variables


def capacity(supply, time):
    if any(since <= time < until for since, until in supply.closed):
        return 0
    if supply.calendar is None:
        return getattr(supply, "capacity", 1)
    levels = [level for length, level in supply.calendar for _ in range(length)]
    return levels[time % len(levels) if supply.repeat else min(time, len(levels) - 1)]


def rows_at_random(problem, random):
    for job, given in enumerate(problem.jobs):
        time = given.release
        for number, step in enumerate(given.steps):
            mode = step.modes[index := random.randrange(len(step.modes))]
            used = [] if mode.machine is None else [problem.machines[mode.machine]]
            demanded = zip(problem.resources, mode.demands, strict=True)
            used += [resource for resource, n in demanded if n and resource.budget is None]
            time = time * (given.order == "chain") + random.choice([0, 0, 0, 1, 2, 4, 7])
            moments = [t for t in range(time, time + 40) if all(capacity(s, t) for s in used)]
            if step.resumable and 0 < mode.duration <= len(moments):
                moments = moments[: mode.duration]
                starts = [t for t in moments if t - 1 not in moments]
                pieces = zip(starts, [t + 1 for t in moments if t + 1 not in moments], strict=True)
            else:
                pieces = [(time, time + mode.duration)]
            for start, time in pieces:
                yield Row(job, number, None, start, time, index)


class World:
    """One valid schedule."""

    def __init__(self, problem, rows, finding):
        self.problem, self.finding, self.shop = problem, finding, Shop(problem)
        self.bounds = Bounds()
        self.variables = Variables(self.shop, self.bounds, SimpleNamespace(keep=int), None, 99)
        self.start, self.end, self.mode = {}, {}, {}
        for row in rows:
            step = self.shop.steps_of[row.job][row.step]
            self.start.setdefault(step, row.start)
            self.end[step], self.mode[step] = row.end, self.shop.steps[step].modes[row.mode]

    def value(self, x):
        ((letter, numbers),) = (name for name, y in self.variables._known.items() if y == x & ~1)
        return int(getattr(self, f"_{letter}")(*numbers)) * (-1 if x & 1 else 1)

    def meets(self, fact):
        applies = all(self.value(x) >= least for x, least in fact.conditions)
        return not applies or sum(f * self.value(x) for x, f in fact.terms) >= fact.least

    def _s(self, step):
        return self.start[step]

    def _e(self, step):
        return self.end[step]

    def _m(self, mode):
        return mode in self.mode.values()

    def _v(self, step, *values):
        return values[self.shop.steps[step].modes.index(self.mode[step])]

    def _b(self, first, second, gap):
        return self.end[first] + gap <= self.start[second]

    def _n(self, first, second):
        return self._m(second) and self._predecessor(second) == first

    def _g(self, mode):
        return self._m(mode) and self.shop.setup(self._predecessor(mode), mode)

    def _predecessor(self, mode):
        modes = self.shop.modes
        sequence = [self.mode[step] for step in sorted(self.start, key=self.start.get)]
        sequence = [k for k in sequence if modes[k].duration]
        sequence = [k for k in sequence if modes[k].machine == modes[mode].machine]
        return sequence[max(0, sequence.index(mode) - 1)]

    def _r(self, job):
        def agrees(ranks):
            machine = {step: self.shop.modes[k].machine for step, k in self.mode.items()}
            return all(
                self.end[i] <= self.start[j]
                for i, j in product(machine, machine)
                if machine[i] is not None and machine[i] == machine[j]
                if ranks[self.shop.steps[i].job] < ranks[self.shop.steps[j].job]
            )

        return next(filter(agrees, permutations(range(len(self.shop.jobs)))))[job]

    def _o(self, job, other):
        return self._r(job) < self._r(other)

    def _c(self, job):
        return max(self.end[step] for step in self.shop.steps_of[job])

    def _l(self, step):
        return self.end[step] == self._c(self.shop.steps[step].job)

    def _t(self, job):
        return max(0, self._c(job) - self.shop.jobs[job].due)

    def _a(self, job):
        return max(0, self.shop.jobs[job].due - self._c(job))

    def _u(self, job):
        return self._t(job) > 0

    def _C(self):
        return max(self.end.values())

    def _T(self):
        return self.finding.terms.get("max-tardiness", 0)

    def _z(self):
        return self.finding.objective


def worlds(problem, random, tries=40, most=2):
    found = count(1)
    for _ in range(tries):
        rows = list(rows_at_random(problem, random))
        if finding := makespan.check(problem, makespan.Schedule(rows)):
            yield World(problem, rows, finding)
            if next(found) == most:
                return
