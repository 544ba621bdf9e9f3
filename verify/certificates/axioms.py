"""The facts that restate the problem. Each public method is the rule of its name.

A parameter's name says what the line must give for it.
"""

from collections.abc import Callable, Iterable

from makespan.verify.certificates.bounds import Atom, Fact, Term, fact
from makespan.verify.certificates.shop import Mode, Shop
from makespan.verify.certificates.text import Rejected, require
from makespan.verify.certificates.variables import Shifted, Variables


class Axioms:
    def __init__(self, shop: Shop, variables: Variables) -> None:
        self._shop, self._x = shop, variables

    def mode(self, step: int, sign: int) -> Fact:
        return _half(sign, [(self._x("m", k), 1) for k in self._shop.steps[step].modes], 1)

    def value(self, name: tuple[str, list[int]], sign: int) -> Fact:
        letter, numbers = name
        require(letter == "v", "expected a variable v")
        x, modes = self._x("v", *numbers), self._shop.steps[numbers[0]].modes
        chosen = [(self._x("m", k), -value) for k, value in zip(modes, numbers[1:], strict=True)]
        return _half(sign, [(x, 1), *chosen], 0)

    def length(self, step: int) -> Fact:
        duration = self._x.value(step, (mode.duration for mode in self._shop.modes_of(step)))
        end, offset = self._x.end(step)
        return fact([], [(end, 1), (self._x("s", step), -1), (duration, -1)], -offset)

    def unbroken(self, mode: int) -> Fact:
        given = self._shop.modes[mode]
        require(not given.can_pause, "the mode can pause")
        x, step = self._x, given.step
        return _after(x.start(step), x.end(step), -given.duration, self._chosen(mode))

    def chain(self, step: int) -> Fact:
        require(self._shop.steps[step].chained, "no step follows it in a chain")
        return _after(self._x.start(step + 1), self._x.end(step), 0)

    def wait(self, step: int) -> Fact:
        most = self._shop.jobs[self._shop.steps[step].job].max_wait
        if most is None or not self._shop.steps[step].chained:
            raise Rejected("no wait after it is limited")
        return _after(self._x.end(step), self._x.start(step + 1), -most)

    def lag(self, lag: int, sign: int) -> Fact:
        first, second, points, least, most = self._shop.lags[lag]
        source = self._x.start(first) if points[0] == "start" else self._x.end(first)
        target = self._x.start(second) if points[1] == "start" else self._x.end(second)
        if sign > 0:
            return _after(target, source, least)
        if most is None:
            raise Rejected("the lag has no max")
        return _after(source, target, -most)

    def budget(self, resource: int) -> Fact:
        if (budget := self._shop.resources[resource].budget) is None:
            raise Rejected("the resource has no budget")
        spent = self._values(lambda mode: mode.demands[resource])
        return fact([], [(x, -1) for x in spent], -budget)

    def before(self, name: tuple[str, list[int]], sign: int) -> Fact:
        letter, numbers = name
        require(letter == "b", "expected a variable b")
        truth, (first, second, gap) = self._x("b", *numbers), numbers
        if sign > 0:
            return _after(self._x.start(second), self._x.end(first), gap, (truth, 1))
        return _after(self._x.end(first), self._x.start(second), 1 - gap, (truth ^ 1, 0))

    def apart(self, mode: int, other_mode: int) -> Fact:
        shop, x = self._shop, self._x
        one, other = shop.modes[mode], shop.modes[other_mode]
        clash = any(
            one.holds[supply] + other.holds[supply] > shop.supplies[supply].largest
            and not (supply[0] == "R" and (one.can_pause or other.can_pause))
            for supply in one.holds.keys() & other.holds.keys()
        )
        require(clash and one.step != other.step, "the modes may overlap")
        not_first = x("b", one.step, other.step, shop.gap(mode, other_mode)) ^ 1, 0
        conditions = self._chosen(mode), self._chosen(other_mode), not_first
        return _after(x.start(one.step), x.end(other.step), shop.gap(other_mode, mode), *conditions)

    def turn(self, mode: int, other_mode: int) -> Fact:
        shop, x = self._shop, self._x
        one, other = shop.modes[mode], shop.modes[other_mode]
        require(one.machine is not None and one.machine == other.machine, "no machine is shared")
        in_order = x.is_before(shop.steps[one.step].job, shop.steps[other.step].job)
        conditions = self._chosen(mode), self._chosen(other_mode), in_order
        return _after(x.start(other.step), x.end(one.step), shop.gap(mode, other_mode), *conditions)

    def rank(self, job: int, other_job: int) -> Fact:
        x = self._x
        return _after((x("r", other_job), 0), (x("r", job), 0), 1, x.is_before(job, other_job))

    def first(self, mode: int) -> Fact:
        require(self._shop.can_follow(mode, mode), "the mode holds no machine")
        start = self._x("s", self._shop.modes[mode].step)
        return fact([self._chosen(mode)], [(start, 1)], self._shop.gap(mode, mode))

    def next(self, mode: int, other_mode: int) -> Fact:
        shop, x = self._shop, self._x
        follows, setup = (x("n", mode, other_mode), 1), shop.setup(mode, other_mode)
        start = x.start(shop.modes[other_mode].step)
        if mode == other_mode:
            return fact([follows], [(start[0], 1)], setup)
        return _after(start, x.end(shop.modes[mode].step), setup, follows)

    def into(self, mode: int, sign: int) -> Fact:
        arcs = [(self._x("n", k, mode), 1) for k in [mode, *self._neighbours(mode)]]
        return _half(sign, [*arcs, (self._x("m", mode), -1)], 0)

    def from_(self, mode: int) -> Fact:
        arcs = [(self._x("n", mode, k), -1) for k in self._neighbours(mode)]
        return fact([], [*arcs, (self._x("m", mode), 1)], 0)

    def opening(self, machine: int) -> Fact:
        return fact([], [(self._x("n", k, k), -1) for k in self._shop.holders[f"M{machine}"]], -1)

    def change(self, mode: int, sign: int) -> Fact:
        setup, sources = self._x("g", mode), [mode, *self._neighbours(mode)]
        arcs = [(self._x("n", k, mode), -self._shop.setup(k, mode)) for k in sources]
        return _half(sign, [(setup, 1), *arcs], 0)

    def work(self, supply: str) -> Fact:
        shop, (head, tail) = self._shop, self._head_and_tail(supply)
        capacity = shop.supplies[supply].largest
        modes = [(k, shop.modes[k]) for k in shop.holders[supply]]
        work = [(self._x("m", k), -mode.holds[supply] * mode.duration) for k, mode in modes]
        return fact([], [(self._x("C"), capacity), *work], capacity * (head + tail))

    def busy(self, machine: int) -> Fact:
        (_, tail), modes = self._head_and_tail(f"M{machine}"), self._shop.holders[f"M{machine}"]
        work = [(self._x("m", k), -self._shop.modes[k].duration) for k in modes]
        return fact([], [(self._x("C"), 1), *work, *((self._x("g", k), -1) for k in modes)], tail)

    def makespan(self, step: int) -> Fact:
        return _after((self._x("C"), 0), self._x.end(step), 0)

    def finish(self, step: int) -> Fact:
        return _after(self._x.completion(self._shop.steps[step].job), self._x.end(step), 0)

    def last(self, step: int) -> Fact:
        completion = self._x.completion(self._shop.steps[step].job)
        return _after(self._x.end(step), completion, 0, (self._x("l", step), 1))

    def lasts(self, job: int) -> Fact:
        return fact([], [(self._x("l", step), 1) for step in self._shop.steps_of[job]], 1)

    def tardy(self, job: int) -> Fact:
        return _after((self._x("t", job), 0), self._x.completion(job), -self._due(job))

    def early(self, job: int) -> Fact:
        end, offset = self._x.completion(job)
        return fact([], [(self._x("a", job), 1), (end, 1)], self._due(job) - offset)

    def late(self, job: int) -> Fact:
        end, offset = self._x.completion(job)
        return fact([(self._x("u", job) ^ 1, 0)], [(end, -1)], offset - self._due(job))

    def worst(self, job: int) -> Fact:
        return fact([], [(self._x("T"), 1), (self._x("t", job), -self._shop.jobs[job].weight)], 0)

    def objective(self) -> Fact:
        terms, least = [(self._x("z"), 1)], 0
        for name, weight in self._shop.objective.items():
            for (x, offset), factor in self._term(name):
                terms.append((x, -weight * factor))
                least += weight * factor * offset
        return fact([], terms, least)

    def _term(self, name: str) -> list[tuple[Shifted, int]]:
        shop, x = self._shop, self._x
        if name in ("makespan", "max-tardiness"):
            return [((x("C" if name == "makespan" else "T"), 0), 1)]
        if name == "cost":
            return [((cost, 0), 1) for cost in self._values(lambda mode: mode.cost)]
        if name == "setup-time":
            return [((x("g", k), 0), 1) for k in range(len(shop.modes)) if shop.can_follow(k, k)]
        if name == "flow-time":
            ends = [(x.completion(number), job) for number, job in enumerate(shop.jobs)]
            return [((end, offset - job.release), job.weight) for (end, offset), job in ends]
        letter = {"tardiness": "t", "earliness": "a", "tardy-jobs": "u"}[name]
        unit = shop.scale if letter == "u" else 1
        dated = [(number, job) for number, job in enumerate(shop.jobs) if job.due is not None]
        return [((x(letter, number), 0), job.weight * unit) for number, job in dated]

    def _values(self, of: Callable[[Mode], int]) -> list[int]:
        steps = range(len(self._shop.steps))
        return [self._x.value(step, map(of, self._shop.modes_of(step))) for step in steps]

    def _chosen(self, mode: int) -> Atom:
        return self._x("m", mode), 1

    def _due(self, job: int) -> int:
        due = self._shop.jobs[job].due
        assert due is not None  # or the rule's variable would not exist
        return due

    def _neighbours(self, mode: int) -> list[int]:
        require(self._shop.can_follow(mode, mode), "the mode holds no machine")
        sharing = self._shop.holders[f"M{self._shop.modes[mode].machine}"]
        return [k for k in sharing if self._shop.are_neighbours(k, mode)]

    def _head_and_tail(self, supply: str) -> tuple[int, int]:
        shop = self._shop
        steps = {shop.modes[k].step for k in shop.holders[supply]}
        require(steps, "no mode holds it")
        heads, tails = [], []
        for number in {shop.steps[step].job for step in steps}:
            job, route = shop.jobs[number], shop.steps_of[number]
            own = [place for place, step in enumerate(route) if step in steps]
            chain = job.steps if job.order == "chain" else ()
            least = [min(mode.duration for mode in step.modes) for step in chain]
            heads.append(job.release + sum(least[: own[0]]))
            tails.append(sum(least[own[-1] + 1 :]))
        return min(heads), min(tails)


def _after(later: Shifted, earlier: Shifted, gap: int, *conditions: Atom) -> Fact:
    """If the conditions hold, `later` ≥ `earlier` + `gap`."""
    return fact(conditions, [(later[0], 1), (earlier[0], -1)], gap + earlier[1] - later[1])


def _half(sign: int, terms: Iterable[Term], total: int) -> Fact:
    return fact([], [(x, sign * factor) for x, factor in terms], sign * total)
