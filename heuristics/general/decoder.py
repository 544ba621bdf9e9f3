"""The decoder, which knows every rule: the steps of a list in turn, each as early as it fits.

A step goes behind the last one on its machine, and into the first gap of its renewables. If it then
ends up too late for a lag to an earlier step, that one is held back, and the list is decoded again
from there. What cannot be mended is kept as the step's *excess*.

A list has the steps of a chain in their order and, with `permutation`, those of a job together.
"""

from makespan.heuristics.compiled import inline, kernel, routine, signed, unsigned
from makespan.heuristics.general.calendars import LATEST
from makespan.heuristics.general.shop import Shop, setup_between
from makespan.heuristics.general.timetable import Timetable, after_setup, clear, fit, use_resources
from makespan.models.problems.general import ANY, CHAIN

PATIENCE = 12  # times that steps are held back for the sake of one later step

_MOST_REWOUND = 5000  # places in the list


def decode_all(shop: Shop, table: Timetable) -> None:
    table.place[table.order] = range(shop.size)
    _decode_all(shop, table)


@kernel
def _decode_all(shop: Shop, table: Timetable) -> None:
    clear(shop, table)
    decode(shop, table, (0, 0, shop.size), PATIENCE)


@routine
def decode(shop: Shop, table: Timetable, places: tuple[int, int, int], patience: int) -> int:
    """Place the steps from the second of these places up to the third.

    Those before the first place are never held back. Returns the first place that was timed.
    """
    fixed, at, last = places
    lowest = reached = at
    tries = 0
    while at < last:
        step = signed(table.order[unsigned(at)])
        if at == reached:
            table.timings[step].hold, reached, tries = table.not_before[step], at + 1, 0
        time_step(shop, table, step, signed(table.mode[step]))
        back = at
        if shop.steps[step].first_link < shop.steps[step].last_link:
            movable = max(fixed, at - _MOST_REWOUND) if tries < patience else at
            back = _hold_back(shop, table, step, movable)
        if back == at:
            occupy(shop, table, step)
            at += 1
            continue
        tries, lowest = tries + 1, min(lowest, back)
        while at > back:
            at -= 1
            vacate(shop, table, signed(table.order[unsigned(at)]))
    return lowest


@inline
def time_step(shop: Shop, table: Timetable, step: int, choice: int) -> None:
    """Write into its timing when a step would run in a mode, if it came next."""
    own, mode, timing = shop.steps[step], shop.modes[choice], table.timings[step]
    machine = table.supplies[mode.machine]
    ready = ready_time(shop, table, step, choice)
    free, setup = (
        table.timings[machine.step].end,
        setup_between(shop, mode.machine, machine.step, step),
    )
    start = max(ready, free + setup)
    end, fits = start + mode.duration, True
    is_open = machine.capacity > 0 and machine.since <= free and end < machine.until
    if not is_open or mode.first_demand < mode.last_demand:
        start = max(ready, after_setup(shop, table, mode.machine, free, setup))
        start, end = fit(shop, table, mode, own.resumable, start)
        if end >= LATEST:
            start = min(max(ready, free + setup), LATEST)
            end, fits = min(start + mode.duration, LATEST), False
    timing.start, timing.end, timing.setup, timing.fits = start, end, setup, fits
    timing.excess = max(0, end - own.latest) + (0 if fits else mode.duration + 1)
    table.work[0] += 1


@inline
def ready_time(shop: Shop, table: Timetable, step: int, choice: int) -> int:
    """When all that is placed lets a step start, but for its machine and its resources."""
    own, mode, timings = shop.steps[step], shop.modes[choice], table.timings
    ready = max(own.earliest, timings[step].hold, timings[own.previous].end)
    if own.order == ANY and mode.duration:
        ready = max(ready, timings[table.latest[own.job]].end)
    if shop.permutation:
        ready = max(ready, table.supplies[mode.named_machine].fence)
    for index in range(own.first_link, own.last_link):
        link = shop.links[unsigned(index)]
        if not link.leaves and table.place[link.other] < table.place[step]:
            time = timings[link.other].end if link.other_end else timings[link.other].start
            ready = max(ready, time + link.lag - (mode.duration if link.own_end else 0))
    return ready  # type: ignore[no-any-return]


@inline
def _hold_back(shop: Shop, table: Timetable, step: int, movable: int) -> int:
    """Hold back the steps, from place `movable` on, that are too early for this one.

    Returns the first of their places, or else the step's own.
    """
    own, timing, back = shop.steps[step], table.timings[step], table.place[step]
    for index in range(own.first_link, own.last_link):
        link = shop.links[unsigned(index)]
        other, place = table.timings[link.other], table.place[link.other]
        if link.leaves and place <= table.place[step]:
            time = timing.end if link.own_end else timing.start
            short = time + link.lag - (other.end if link.other_end else other.start)
            if short <= 0:
                continue
            timing.excess = min(timing.excess + short, LATEST)
            if place >= movable:
                other.hold, back = max(other.hold, other.start + short), min(back, place)
    return back  # type: ignore[no-any-return]


@inline
def occupy(shop: Shop, table: Timetable, step: int) -> None:
    own, mode, timing = shop.steps[step], shop.modes[table.mode[step]], table.timings[step]
    machine, none = table.supplies[mode.machine], len(shop.machines) - 1
    timing.before = machine.step
    if mode.machine != none:
        machine.step = step
    if own.order != CHAIN:
        timing.job_before = table.latest[own.job]
        if timing.end >= table.timings[timing.job_before].end:
            table.latest[own.job] = step
    if shop.permutation and mode.named_machine != none:  # steps of no duration count here, too
        timing.fence = table.supplies[mode.named_machine].fence
        table.supplies[mode.named_machine].fence = timing.end
    if mode.first_demand < mode.last_demand and timing.fits:
        use_resources(shop, table, mode, timing, signed(1))


@inline
def vacate(shop: Shop, table: Timetable, step: int) -> None:
    """Take the step that was placed last off its machine, its job and its resources."""
    own, mode, timing = shop.steps[step], shop.modes[table.mode[step]], table.timings[step]
    table.supplies[mode.machine].step = timing.before
    if own.order != CHAIN:
        table.latest[own.job] = timing.job_before
    if shop.permutation and mode.named_machine != len(shop.machines) - 1:
        table.supplies[mode.named_machine].fence = timing.fence
    if mode.first_demand < mode.last_demand and timing.fits:
        use_resources(shop, table, mode, timing, signed(-1))
