"""Lower bounds from the critical path and each resource's work. Splitting breaks none of them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.project.calendars import FOREVER, Calendar
from makespan.heuristics.project.network import Network


def lower_bound(network: Network) -> int:
    bound = max(network.tails)
    duration, heads = np.array(network.duration), np.array(network.heads)
    rests = np.array(network.tails) - duration
    for calendar, jobs, amounts in network.uses:
        if len(jobs) == 0:
            continue
        exact = np.int64 if calendar.peak * int(duration.sum()) < FOREVER else object
        work = duration[jobs].astype(exact) * amounts
        bound = max(bound, _squeezed(work, calendar.peak, heads[jobs], rests[jobs]))
        if len(big := jobs[2 * amounts > calendar.peak]) > 1:  # no two of these run at once
            bound = max(bound, _squeezed(duration[big], 1, heads[big], rests[big]))
        if calendar.varies:
            bound = max(bound, _supplied(calendar, int(work.sum())) + int(rests[jobs].min()))
    return min(bound, network.horizon + 1)


def _squeezed(work: NDArray[Any], capacity: int, heads: NDArray[Any], rests: NDArray[Any]) -> int:
    """The jobs from some head on take their time, and then the least rest; or the reverse."""
    bound = 0
    for one, other in ((heads, rests), (rests, heads)):
        order = (-one).argsort()
        time = -(-work[order].cumsum() // capacity)
        bound = max(bound, int((one[order] + time + np.minimum.accumulate(other[order])).max()))
    return bound


def _supplied(calendar: Calendar, work: int) -> int:
    """The time by which a calendar has offered this much work."""
    periods = list(calendar.periods(calendar.ends[-1]))
    rounds, work = divmod(work - 1, sum((end - start) * rate for start, end, rate in periods))
    for start, end, rate in periods:
        if work < (end - start) * rate:
            break
        work -= (end - start) * rate
    return rounds * calendar.ends[-1] + start + work // rate + 1
