"""A time by which some best schedule ends."""

from math import lcm

from makespan.models.problems.general.parts import MachineSpec
from makespan.verify.certificates.calendars import Calendar, open_time
from makespan.verify.certificates.shop import Mode, Shop


def least_horizon(shop: Shop) -> int:
    calendars = shop.supplies.values()
    times = [step.earliest for step in shop.steps] + [job.due or 0 for job in shop.jobs]
    settled = max(times + [calendar.regular_from for calendar in calendars])
    cycle = lcm(*(calendar.cycle or 1 for calendar in calendars))
    waits = [max(least, -(most or 0)) for *_, least, most in shop.lags]
    waits += [_setup_length(m, shop.supplies[f"M{n}"]) for n, m in enumerate(shop.machines)]

    def length(mode: Mode) -> int:
        working = mode.can_pause and open_time(shop.calendars(mode), settled, settled + cycle)
        return -(-mode.duration // int(working)) * cycle if working else mode.duration

    lengths = [max(map(length, shop.modes_of(step))) for step in range(len(shop.steps))]
    return settled + sum(lengths) + len(lengths) * (max([0, *waits]) + cycle - 1)


def _setup_length(machine: MachineSpec, calendar: Calendar) -> int:
    setups = machine.setups
    setup = setups if isinstance(setups, int) else int(setups.max(initial=0))
    working = sum(length for length, capacity in calendar.periods if capacity)
    return -(-setup // working) * calendar.cycle if calendar.cycle and working else setup
