"""Problems that mix the features at random. Their hard limits are drawn around a hidden plan."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import count, islice, pairwise
from random import Random
from typing import Annotated, Any

import numpy as np

from makespan.models.errors import unknown
from makespan.models.problems import General
from makespan.models.problems.general.parts import DUE_TERMS, LAG_TYPES, TERMS
from makespan.models.problems.sizes import MAX_STEPS, limit_steps
from makespan.models.runs.options import Between

FEATURES = (
    "modes", "setups", "calendars", "closed", "resumable", "renewables", "budgets", "releases",
    "deadlines", "lags", "waits", "orders", "permutation", "terms",
)  # fmt: skip
_FAMILIES = 3

Fields = dict[str, Any]


def general(
    random: np.random.Generator,
    *,
    n: Annotated[int, Between(1, MAX_STEPS)],
    m: Annotated[int, Between(1, 10_000)] = 3,
    steps: Annotated[int, Between(1, 1000)] = 3,
    longest: Annotated[int, Between(1, 1000)] = 9,
    features: str = "",
    share: Annotated[float, Between(0, 1)] = 0.5,
    zeros: bool = True,
    feasible: bool = True,
) -> General:
    """n jobs of up to `steps` steps on m machines, with durations up to `longest`.

    It has the `features` named, as in `setups+lags`, or else each with the chance `share`.
    Unless it must be `feasible`, some limits cut into the hidden plan, and may leave no schedule.
    """
    limit_steps(n * steps)
    draw = Random(int(random.integers(2**63)))
    named = features_of(features) if features else [f for f in FEATURES if draw.random() < share]
    lengths = [draw.randint(1, steps) for _ in range(n)]
    return Mixer(draw, named, longest, zeros=zeros, feasible=feasible).problem(lengths, m)


def features_of(given: str | Iterable[str] | None) -> tuple[str, ...]:
    """From their names, or from text like "setups+lags". None is all of them."""
    if isinstance(given, str):
        given = re.findall(r"[^+,\s]+", given)
    named = FEATURES if given is None else tuple(given)
    for feature in named:
        if feature not in FEATURES:
            raise unknown("feature", feature, FEATURES)
    return named


@dataclass
class _Supply:
    """A machine or a renewable. The hidden plan only ever appends to its units."""

    fields: Fields
    free: list[int]  # from when each unit is
    cycle: list[bool] = field(default_factory=lambda: [True])
    family: int | None = None

    def is_open(self, time: int) -> bool:
        if any(start <= time < end for start, end in self.fields.get("closed", ())):
            return False
        if time >= len(self.cycle) and not self.fields.get("repeat", True):
            return True
        return self.cycle[time % len(self.cycle)]

    def ready_for(self, family: int | None) -> int:
        setups = self.fields.get("setups")
        if setups is None or family is None or self.family is None:
            return self.free[0]
        if isinstance(setups, int):
            setup = setups * (family != self.family)
        else:
            setup = setups[self.family][family]
        return next(islice(filter(self.is_open, count(self.free[0])), setup, None))


class Mixer:
    """Draws one problem with the given features."""

    def __init__(
        self, draw: Random, features: Collection[str], longest: int, *, zeros: bool, feasible: bool
    ) -> None:
        self.draw, self.on, self.longest = draw, features, longest
        self.zeros, self.feasible = zeros, feasible
        self.times: dict[tuple[int, int], tuple[int, int]] = {}  # the plan's starts and ends
        self.spent = self.last_end = 0

    def problem(self, lengths: list[int], machines: int) -> General:
        draw = self.draw
        self.span = (sum(lengths) // machines + max(lengths)) * (self.longest + 1) // 2
        self.machines = [self._machine() for _ in range(machines)]
        self.renewables = [
            self._renewable() for _ in range(draw.randint(1, 2) * ("renewables" in self.on))
        ]
        jobs = [self._job(index, length) for index, length in enumerate(lengths)]
        resources = [renewable.fields for renewable in self.renewables]
        if "budgets" in self.on:
            resources.append({"budget": max(0, self.spent + self._slack() // 2)})
        has_due = any(job["due"] is not None for job in jobs)
        terms = [term for term in TERMS if has_due or term not in DUE_TERMS]
        terms = draw.sample(terms, draw.randint(1, 3)) if "terms" in self.on else ["makespan"]
        return General(
            jobs,
            [machine.fields for machine in self.machines],
            resources,
            self._lags(len(jobs)) if "lags" in self.on else [],
            permutation="permutation" in self.on,
            objective={term: draw.randint(1, 3) if len(terms) > 1 else 1 for term in terms},
        )

    def _sometimes(self, feature: str, chance: float = 0.5) -> bool:
        return feature in self.on and self.draw.random() < chance

    def _time(self) -> int:
        return 0 if self.zeros and self.draw.random() < 0.1 else self.draw.randint(1, self.longest)

    def _slack(self) -> int:
        """How much looser than the plan a limit is."""
        slack = self.draw.choice((0, self._time(), 3 * self._time()))
        return slack if self.feasible or self.draw.random() < 0.6 else -slack

    def _supply(self, units: int, spare: int) -> _Supply:
        """All calendars are open together for `longest` in each cycle, so that any step fits."""
        draw, supply = self.draw, _Supply({}, [0] * units)
        if self._sometimes("calendars", 0.6):
            first, second = (draw.randint(1, (self.longest + 1) // 2) for _ in range(2))
            rest = (2 * self.longest + 1) * draw.choice((1, 1, 2)) - self.longest - first - second
            up = [units + draw.randint(0, spare) for _ in range(2)]
            calendar = [(first, up[0]), (second, 0), (rest, up[1]), (self.longest, up[0])]
            if draw.random() < 0.25:
                calendar[:2] = calendar[1::-1]
            supply.cycle = [level > 0 for length, level in calendar for _ in range(length)]
            calendar = [(length, level) for length, level in calendar if length]
            supply.fields = {"calendar": calendar, "repeat": draw.random() < 0.8}
        if self._sometimes("closed", 0.6):
            starts = [draw.randint(0, self.span) for _ in range(draw.randint(1, 2))]
            supply.fields["closed"] = [(start, start + max(1, self._time())) for start in starts]
        return supply

    def _machine(self) -> _Supply:
        draw, machine = self.draw, self._supply(1, spare=0)
        if self._sometimes("setups", 0.8):
            families = range(_FAMILIES)
            matrix = [[self._time() * draw.randint(0, 1) for _ in families] for _ in families]
            machine.family = draw.choice((None, *families))
            machine.fields["setups"] = draw.choice((matrix, matrix, self._time()))
            machine.fields["family"] = machine.family
        return machine

    def _renewable(self) -> _Supply:
        renewable = self._supply(self.draw.randint(2, max(3, len(self.machines))), spare=1)
        if "calendar" not in renewable.fields:
            renewable.fields["capacity"] = len(renewable.free)
        return renewable

    def _step(self) -> Fields:
        draw = self.draw
        modes = [
            {
                "duration": self._time(),
                "machine": None if draw.random() < 0.1 else draw.randrange(len(self.machines)),
                "demands": [
                    draw.randint(0, 2) for _ in range(len(self.renewables) + ("budgets" in self.on))
                ],
                "cost": draw.randint(0, 3) * ("terms" in self.on),
            }
            for _ in range(1 + self._sometimes("modes", 0.6) + self._sometimes("modes", 0.15))
        ]
        return {
            "modes": modes,
            "family": draw.randrange(_FAMILIES) if self._sometimes("setups", 0.85) else None,
            "earliest": draw.randint(0, self.span // 2) if self._sometimes("releases", 0.2) else 0,
            "resumable": self._sometimes("resumable", 0.7),
        }

    def _job(self, index: int, length: int) -> Fields:
        draw, steps = self.draw, [self._step() for _ in range(length)]
        order = draw.choice(("any", "free")) if self._sometimes("orders", 0.7) else "chain"
        release = draw.randint(0, self.span // 2) if self._sometimes("releases") else 0
        hurried = order == "chain" and self._sometimes("waits")
        # A job that waits for all that went before it seldom waits again.
        time = max(release, self.last_end) if hurried else release
        for place, step in enumerate(steps):
            self.times[index, place] = self._place(step, draw.choice(step["modes"]), time)
            time = self.times[index, place][1]
            if self._sometimes("deadlines", 0.15):
                step["latest"] = max(0, time + self._slack())
        self.last_end = max(self.last_end, time)
        times = pairwise(self.times[index, place] for place in range(length))
        wait = max((later[0] - earlier[1] for earlier, later in times), default=0)
        has_due = self._sometimes("terms", 0.85)
        return {
            "steps": steps,
            "order": order,
            "release": release,
            "deadline": max(0, time + self._slack()) if self._sometimes("deadlines", 0.4) else None,
            "max_wait": max(0, wait + self._slack() // 3) if hurried else None,
            "due": release + draw.randint(-1, self.span) if has_due else None,
            "weight": draw.randint(0 if self.zeros else 1, 3) if "terms" in self.on else 1,
        }

    def _place(self, step: Fields, mode: Fields, time: int) -> tuple[int, int]:
        """Append the step to the hidden plan, and return its start and end."""
        self.spent += mode["demands"][-1] if "budgets" in self.on else 0
        demands = zip(self.renewables, mode["demands"], strict=False)
        held = [(supply, units) for supply, units in demands if units and mode["duration"]]
        time = max(time, step["earliest"], *(supply.free[units - 1] for supply, units in held))
        if mode["machine"] is not None:
            machine = self.machines[mode["machine"]]
            held.append((machine, 1))
            time = max(time, machine.ready_for(step["family"]))
            machine.family = step["family"] if mode["duration"] else machine.family
        start, done = time, 0
        while done < mode["duration"]:
            is_open = all(supply.is_open(time) for supply, _ in held)
            time += 1
            done = done + is_open if is_open or step["resumable"] else 0
            start = start if done else time
        for supply, units in held:
            supply.free = sorted([time] * units + supply.free[units:])
        return start, time

    def _lags(self, jobs: int) -> list[Fields]:
        """Each leads from a step to one of the next few, so that they form no circle."""
        draw, places, lags = self.draw, list(self.times), []
        for _ in range(draw.randint(1, 1 + jobs // 2) * (len(places) > 1)):
            first = draw.randrange(len(places) - 1)
            source, target = places[first], draw.choice(places[first + 1 : first + 8])
            kind = draw.choice(LAG_TYPES)
            since, until = (point == "end" for point in kind.split("-"))
            gap = self.times[target][until] - self.times[source][since]
            least = min(gap - self._slack(), self._time() * draw.choice((-1, 1, 2)))
            most = max(least, gap + self._slack()) if draw.random() < 0.4 else None
            lags.append({"from": source, "to": target, "type": kind, "min": least, "max": most})
        return lags
