"""A guess at what the jobs that a beam has not yet placed will cost, taken from a known order.

It is linear in the front, by slopes that are averaged over similar orders. To that it adds a price
for each job, from the assignment of jobs to places with those slopes.
"""

from typing import NamedTuple

import numpy as np

from makespan.heuristics.general.orders.flow import Flow, new_tables, retime
from makespan.heuristics.general.records import Floats, Indices, Records, indices

_SAMPLES = 64
_BLUR = 1.0  # how far a job strays in a sample, as a share of the order
_EVEN = 0.7  # the share of the slopes that is spread over all machines: any may become critical
_TRUST = 0.9  # in the slopes
_DOWNWARD = 0.25  # the weight of a job's own way through the machines
_DOUBT = 2.0  # about a job's end, in mean steps
_SOFTNESS = 0.1  # of the assignment, in what a delay by a mean step costs
_GRAIN = 64  # parts of a unit of cost


class Prices(NamedTuple):
    """Row r is for the time after r jobs."""

    slopes: Floats  # (n + 1, m)
    jobs: Floats  # (n + 1, n)


def prices_of(flow: Flow, order: Indices, rng: np.random.Generator) -> Prices:
    tables, jobs, tick = new_tables(flow), flow.jobs[order], 1 + flow.times.mean()
    retime(flow, tables, order, 0)
    ends, doubt = tables.fronts[1:-1, -1].astype(float), _DOUBT * tick
    pressure = (_costs(jobs, ends + tick, doubt) - _costs(jobs, ends - tick, doubt)) / (2 * tick)
    pressure[-1] += flow.makespan_weight
    slopes = _mean_slopes(flow, order, pressure, rng)
    downward = pressure[:, None] + np.cumsum(-np.diff(slopes, axis=0)[:, ::-1], axis=1)[:, ::-1]
    weights = slopes[:-1] + _DOWNWARD * downward
    costs = _costs(flow.jobs, ends[:, None], doubt) + np.einsum("ik,jk", weights, flow.times)
    softness = _SOFTNESS * tick * slopes.sum(axis=1).mean() + 1e-6
    return Prices(_TRUST * slopes, _job_prices(costs / softness) * softness)


def _costs(jobs: Records, ends: Floats, doubt: float) -> Floats:
    """If the ends are only known give or take `doubt`."""
    late = np.maximum((ends - jobs.due) / doubt, -30)
    fines = jobs.fine / (1 + np.exp(-late))
    return np.asarray(jobs.holding * ends + jobs.delay * doubt * np.logaddexp(0, late) + fines)


def _mean_slopes(flow: Flow, order: Indices, pressure: Floats, rng: np.random.Generator) -> Floats:
    """Over orders in which the jobs stray from their places, but the pressures stay."""
    size, jobs = len(order), flow.jobs[order]
    unit = pressure.max() / _GRAIN + 1e-30
    jobs.holding, jobs.delay, jobs.fine = np.rint(pressure / unit), 0, 0
    linear = flow._replace(jobs=jobs, makespan_weight=0)
    tables, places = new_tables(linear), indices(np.arange(size))
    slopes = np.zeros(tables.slopes.shape)
    for keys in rng.normal(places, _BLUR * size, (_SAMPLES, size)):
        retime(linear._replace(times=flow.times[order[keys.argsort()]]), tables, places, 0)
        slopes += tables.slopes
    slopes *= unit / _SAMPLES
    slopes += _EVEN * (slopes.mean(axis=1, keepdims=True) - slopes)
    return slopes


def _job_prices(costs: Floats) -> Floats:
    """A soft minimum over the places still open, each with a rent that balances the demand."""
    rents = np.zeros((len(costs), 1))
    for heat in (256, 64, 16, 4, 1):
        logs = (costs + rents) / heat
        logs -= logs.min(axis=0)
        logs -= (least := logs.min(axis=1, keepdims=True))
        liking, scale = np.exp(-logs.clip(max=200)), np.ones(len(costs))
        for _ in range(20):
            scale = 1 / np.einsum("ij,j", liking, 1 / np.einsum("i,ij", scale, liking))
        rents -= heat * (least + np.log(scale)[:, None])
    prices = -np.logaddexp.accumulate(-(costs + rents)[::-1])[::-1]
    return np.pad(prices - prices.mean(axis=1, keepdims=True), ((0, 1), (0, 0)))
