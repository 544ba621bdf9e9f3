"""The general problem for CP-SAT. Each feature has a file, which adds nothing if it is not used."""

from makespan.models.oracles.cpsat.general.model import Model

__all__ = ["Model"]
