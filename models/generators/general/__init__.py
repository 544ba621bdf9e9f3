"""Random general problems: a mix of all features, and a plant as people have it."""

from makespan.models.generators.general.mixed import general
from makespan.models.generators.general.works import plant

__all__ = ["general", "plant"]
