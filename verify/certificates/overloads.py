"""The nogoods about time. Each public method is the test of the rule of its name."""

from collections.abc import Callable
from operator import gt

from makespan.verify.certificates.bounds import Bounds, Fact
from makespan.verify.certificates.calendars import Time, open_time, stretches
from makespan.verify.certificates.shop import Mode, Shop
from makespan.verify.certificates.text import require
from makespan.verify.certificates.variables import Shifted, Variables


class Overloads:
    def __init__(self, shop: Shop, variables: Variables, bounds: Bounds) -> None:
        self._shop, self._x, self._bounds = shop, variables, bounds

    def energy(self, supply: str, begin: int, end: int, *steps: int) -> bool:
        _require_window(begin, end, steps)
        work: Time = 0
        for step in steps:
            duration = self._least(step, lambda mode: mode.duration)
            first_start, last_start = self._range(self._x.start(step))
            first_end, last_end = self._range(self._x.end(step))
            if any(mode.can_pause for mode in self._shop.modes_of(step)):
                inside = duration - max(0, begin - first_start) - max(0, last_end - end)
            else:
                length = max(duration, first_end - last_start)
                inside = min(length, end - begin, first_end - begin, end - last_start)
            work += self._amount(step, supply) * max(0, inside)
        room = stretches([self._shop.supplies[supply]], begin, end)
        return work > sum((until - since) * capacity for since, until, (capacity,) in room)

    def load(self, supply: str, begin: int, end: int, *steps: int) -> bool:
        _require_window(begin, end, steps)
        for step in steps:
            _, last_start = self._range(self._x.start(step))
            first_end, _ = self._range(self._x.end(step))
            if step == steps[0]:
                present = last_start < end and first_end > begin
            else:
                present = last_start <= begin and first_end >= end
            if not present or not self._runs_throughout(step, begin, end):
                return False
        room = stretches([self._shop.supplies[supply]], begin, end)
        return sum(self._amount(step, supply) for step in steps) > max(c for _, _, (c,) in room)

    def start(self, mode: int) -> bool:
        given = self._working(mode)
        length = 1 if given.can_pause else given.duration
        since, last = self._range(self._x.start(given.step))
        for _, until, room in stretches(self._shop.calendars(given), since, last + length):
            if any(map(gt, given.holds.values(), room)):
                since = until
            elif until - since >= length:
                return False
        return True

    def pause(self, mode: int) -> bool:
        given = self._working(mode)
        calendars, duration = self._shop.calendars(given), given.duration
        first_start, last_start = self._range(self._x.start(given.step))
        first_end, last_end = self._range(self._x.end(given.step))
        return (
            open_time(calendars, last_start, first_end - 1, duration) >= duration
            or open_time(calendars, first_start, last_end, duration) < duration
        )

    def setup(self, mode: int, other_mode: int, fact: Fact | None = None) -> bool:
        shop, x = self._shop, self._x
        one, other = shop.modes[mode], shop.modes[other_mode]
        in_order = mode == other_mode or (fact and self._shows_order(fact, one.step, other.step))
        if self._bounds.low[x("n", mode, other_mode)] == 1:
            needed = shop.setup(mode, other_mode)
        elif self._is_chosen(mode) and self._is_chosen(other_mode) and in_order:
            needed = shop.gap(mode, other_mode)
        else:
            return False
        since = 0 if mode == other_mode else self._range(x.end(one.step))[0]
        until = self._range(x.start(other.step))[1]
        return open_time([shop.supplies[f"M{one.machine}"]], since, until, needed) < needed

    def _shows_order(self, given: Fact, first: int, second: int) -> bool:
        x = self._x
        forms = [{(x("s", second), 1), (y ^ 1, 1)} for y, _ in (x.start(first), x.end(first))]
        implied = all(self._bounds.low[y] >= least for y, least in given.conditions)
        return implied and given.least >= 0 and set(given.terms) in forms

    def _range(self, point: Shifted) -> tuple[Time, Time]:
        x, offset = point
        return self._bounds.low[x] + offset, self._bounds.high(x) + offset

    def _is_chosen(self, mode: int) -> bool:
        return self._bounds.low[self._x("m", mode)] == 1

    def _working(self, mode: int) -> Mode:
        given = self._shop.modes[mode]
        require(self._is_chosen(mode) and given.duration, "the mode may be unused, or take no time")
        return given

    def _least(self, step: int, of: Callable[[Mode], int]) -> Time:
        modes = self._shop.steps[step].modes
        values = [of(self._shop.modes[k]) for k in modes]
        chosen = (value for k, value in zip(modes, values, strict=True) if self._is_chosen(k))
        return max([self._bounds.low[self._x.value(step, values)], *chosen])

    def _amount(self, step: int, supply: str) -> Time:
        return self._least(step, lambda mode: mode.holds.get(supply, 0))

    def _runs_throughout(self, step: int, begin: int, end: int) -> bool:
        shop = self._shop
        return not any(mode.can_pause for mode in shop.modes_of(step)) or any(
            open_time(shop.calendars(shop.modes[k]), begin, end) == end - begin
            for k in shop.steps[step].modes
            if self._is_chosen(k)
        )


def _require_window(begin: int, end: int, steps: tuple[int, ...]) -> None:
    require(0 <= begin < end, "the window is empty, or begins before 0")
    require(len(set(steps)) == len(steps), "a step is listed twice")
