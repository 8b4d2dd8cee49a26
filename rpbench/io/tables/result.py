"""The arcs that a reading of a list gave, beside the table that they came from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rpbench.foundation.arrays import Array
from rpbench.io.arcs import Arcs
from rpbench.io.options import Options
from rpbench.io.tables.given import Given
from rpbench.io.tables.profile import MOST_COLUMNS, Column, Profile
from rpbench.io.tables.reading import Reading


@dataclass
class Result:
    """What the checks look at. They leave alone what the user has settled."""

    profile: Profile
    given: Given
    options: Options
    need_time: bool
    reading: Reading
    arcs: Arcs

    def column(self, role: str) -> Column | None:
        """The first of the role's columns."""
        columns = self.reading.roles.get(role)
        return self.profile[columns[0]] if columns else None

    @cached_property
    def ends(self) -> tuple[Column, Column]:
        roles = self.reading.roles
        return self.profile[roles["source"][0]], self.profile[roles["target"][0]]

    @cached_property
    def unused(self) -> list[Column]:
        """The columns that have no role, and vary."""
        used = {column for columns in self.reading.roles.values() for column in columns}
        free = [c for c in self.profile.columns[:MOST_COLUMNS] if c.position not in used]
        return [column for column in free if len(column.distinct) > 1]

    @cached_property
    def is_edge(self) -> Array:
        return np.asarray(self.arcs.u != self.arcs.v)

    @property
    def weight_is_open(self) -> bool:
        """Whether the user has left the choice of the weight to the reader."""
        return "weight" not in self.given.roles and self.options.weight is not None
