"""The dates along a chart's axis. That axis is working time, so the dates jump at each break."""

from bisect import bisect_right
from datetime import datetime, timedelta
from typing import NamedTuple

from makespan.models.formats.dates.working_time import WorkingTime

DAY = 86_400
MONDAY = datetime(1970, 1, 5)  # wall-clock seconds count from here, so weeks divide evenly
DAY_STEPS = tuple(days * DAY for days in (1, 2, 7, 14, 28, 91, 364, 3640))
HOUR_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 14_400, 21_600, 43_200)

_MAX_DAYS = 20_000


class Clock(NamedTuple):
    """At each of the `times`, the wall clock shows that of `walls`, and then runs on evenly."""

    times: list[float]
    walls: list[float]
    tick: float  # in seconds

    def wall(self, time: float) -> float:
        index = max(0, bisect_right(self.times, time) - 1)
        return round(self.walls[index] + (time - self.times[index]) * self.tick, 3)

    def time(self, wall: float) -> float:
        """In a break, that of its end."""
        index = max(0, bisect_right(self.walls, wall) - 1)
        time = self.times[index] + max(0, wall - self.walls[index]) / self.tick
        return min([time, *self.times[index + 1 : index + 2]])

    def labels(self, until: int, most: int) -> dict[float, str]:
        """Days, and between them hours where there is room. The page has the same rule."""
        room, days = until / most, self.wall(until) - self.wall(0)
        step = next((step for step in DAY_STEPS if days / step <= most), DAY_STEPS[-1])
        steps = [step, *[s for s in HOUR_STEPS if s >= room * self.tick and step == DAY][:1]]
        labels: dict[float, str] = {}
        for step in steps:
            time = 0.0
            while time <= until:
                if all(abs(time - other) >= 0.7 * room for other in labels):
                    date = MONDAY + timedelta(seconds=self.wall(time))
                    hour = f"{date:%H:%M:%S}".removesuffix(":00")
                    labels[time] = hour + f"\n{date:%a} {date.day} {date:%b}" * (step >= DAY)
                time = self.time((self.wall(time) // step + 1) * step)
        return labels


def clock_of(time: WorkingTime, scale: int, until: int) -> Clock | None:
    """None if the plan is too long for dates to be of use."""
    first, last = (date.item() for date in time.at([0, until], scale))
    if (last - first).days > _MAX_DAYS or last.year == datetime.max.year:
        return None
    monday = first - (first - MONDAY) % timedelta(weeks=1)
    # Work resumes where a stretch begins, or at the midnight after a holiday.
    offsets = [timedelta(microseconds=begin) % timedelta(weeks=1) for begin, _ in time.stretches]
    offsets += map(timedelta, range(7))
    weeks = range((last - monday).days // 7 + 1)
    moments = {monday + timedelta(weeks=week) + offset for week in weeks for offset in offsets}
    dates = sorted({first, last, *(date for date in moments if first < date < last)})
    resumes = dict(zip(time.elapsed(dates).tolist(), dates, strict=True))
    tick = time.length() / scale
    walls = [(date - MONDAY).total_seconds() for date in resumes.values()]
    return Clock([elapsed / tick for elapsed in resumes], walls, tick / 1e6)
