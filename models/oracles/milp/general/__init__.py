"""The general problem as a MILP. Each feature has a file, which adds nothing if it is not used."""

from makespan.models.oracles.milp.general.model import Model

__all__ = ["Model"]
