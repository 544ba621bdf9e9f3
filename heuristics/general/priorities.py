"""The dispatching rules, as numbers for each mode. The least goes first."""

from typing import Literal, NamedTuple

import numpy as np

from makespan.heuristics.general.network import END, START, Network
from makespan.heuristics.general.records import Floats
from makespan.heuristics.general.shop import Shop
from makespan.models.problems.general import CHAIN, NEVER, General
from makespan.models.problems.times import Ints

Rule = Literal["edd", "spt", "fifo", "atc"]


class Priorities(NamedTuple):
    """At time t a mode has: its `base`, plus `slack` times how far `urgent` lies ahead of t, plus
    `arrival` times when it came, plus `setup` times the setup that it needs.

    With `haste`, that many times its start is added, and all machines bid against each other: one
    may stay idle for a step that is still to come, or leave a step or a crew to a better bidder.
    """

    base: Floats  # (modes)
    urgent: Floats  # (modes)
    price: Floats  # (modes): its cost as a time, for the choice among the modes of a step
    slack: float = 0.0
    arrival: float = 0.0
    setup: float = 0.0
    thrift: float = 0.0  # how much the time that a mode takes up counts there, besides its end
    haste: float = 0.0
    exposure: float = 0.0  # the share of a setup that counts as a later start


class Tuning(NamedTuple):
    """The parameters of the apparent tardiness cost."""

    look_ahead: float = 3.0  # in mean durations
    setup_scale: float = 0.5  # in mean setups
    lead: float = 1.5  # the time that a job is taken to need for each unit of its work
    onward: float = 0.3  # how much a job's later steps count as part of this one's duration
    thrift: float = 0.5
    brevity: float = 1.0  # the power of the duration against that of the weight


def priorities_of(problem: General, shop: Shop, network: Network, rule: Rule) -> Priorities:
    step, nothing = problem.mode_step, np.zeros(problem.num_modes)
    price = prices_of(problem)
    if rule == "fifo":
        return Priorities(nothing, nothing, price, arrival=1.0)
    if rule == "spt":
        return Priorities(problem.mode_duration.astype(float), nothing, price)
    if rule == "edd":
        due = np.minimum(problem.job_due[problem.step_job], shop.steps.latest[: shop.size])
        return Priorities(due[step].astype(float), nothing, price)
    return apparent_cost(problem, shop, network, Tuning(), network.shortest.astype(float))


def prices_of(problem: General) -> Floats:
    weights = problem.objective
    of_time = sum(weights.values()) - weights.get("cost", 0)
    return problem.mode_cost * (weights.get("cost", 0) / (of_time or 1e-6))


def mean_setup(shop: Shop) -> float:
    """Of those that take time."""
    setups = np.concatenate((shop.setups, shop.machines.change))
    return float(setups.sum(dtype=float)) / max(1, int(np.count_nonzero(setups)))


def apparent_cost(
    problem: General, shop: Shop, network: Network, tuning: Tuning, effort: Floats
) -> Priorities:
    """The logarithm of a step's `effort` by its weight, and when it must start to be on time.

    After Vepsalainen and Morton (1987), and for setups Lee, Bhaskaran and Pinedo (1997).
    """
    job, weights, shortest = problem.step_job, problem.objective, network.shortest
    whole: Ints = np.add.reduceat(shortest, problem.first_step[:-1])[job]
    rest = np.where(problem.job_order[job] == CHAIN, network.tails[:-1, END], whole // 2)
    lateness = sum(weights.get(term, 0) for term in ("tardiness", "tardy-jobs", "max-tardiness"))
    flow = weights.get("flow-time", 0)
    far = float(network.heads.max()) + (2 + tuning.lead) * float(shortest.sum() + rest.max())
    due = np.where(problem.job_due == NEVER, far, problem.job_due)[job]
    if flow + lateness:
        weight = problem.job_weight[job] + 1e-3
        extra = (effort - shortest).cumsum()
        later = np.maximum(0, rest + extra[problem.first_step[job + 1] - 1] - extra)
        base = tuning.brevity * np.log(effort + tuning.onward * later + 1e-3) - np.log(weight)
        urgent = (due - shortest - tuning.lead * rest) * (lateness / (flow + lateness))
    else:  # the most work remaining goes first
        base = np.zeros(shop.size)
        urgent = (due if "earliness" in weights else far) - np.maximum(
            rest, network.tails[:-1, START]
        )
    latest = shop.steps.latest[: shop.size]
    pressed = latest < far + float(shop.calendars.settled)
    # A hard limit outranks every weight.
    base = np.where(pressed, base.min() - 1, base)
    urgent = np.minimum(urgent, latest - tuning.lead * (shortest + rest))
    slack = 1 / (tuning.look_ahead * max(float(shortest.mean()), 1.0))
    setup = 1 / (tuning.setup_scale * mean) if (mean := mean_setup(shop)) else 0.0
    step, price = problem.mode_step, prices_of(problem)
    return Priorities(base[step], urgent[step], price, slack, 0.0, setup, tuning.thrift)
