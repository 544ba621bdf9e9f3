"""Random numbers for kernels: SplitMix64, whose whole state is one word that is passed in."""

import numpy as np
from numpy.typing import NDArray

from makespan.heuristics.compiled import inline, signed

Rng = NDArray[np.uint64]


def new_rng(seed: int, stream: int = 0) -> Rng:
    """An independent generator for each pair of a seed and a stream, such as a worker's number."""
    return np.random.SeedSequence([seed, stream]).generate_state(1, np.uint64)  # type: ignore[return-value]


@inline
def _bits(rng: Rng) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    z: np.uint64 = rng[0]
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inline
def below(rng: Rng, count: int) -> int:
    """A whole number in [0, count), for a count below 2^31."""
    return (signed(_bits(rng) >> np.uint64(32)) * count) >> 32


@inline
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    return float(_bits(rng) >> np.uint64(11)) / 2.0**53
