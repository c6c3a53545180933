"""Evaluates many lives of one family in one pass, since with few times a call costs more than its arithmetic."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from relidraw.model.components.component import Component
from relidraw.model.components.simple import Mortal
from relidraw.model.figures import Floats, Survival, UpDown
from relidraw.model.laws import Law


class StackedLives:
    def __init__(self, parts: Sequence[Component]) -> None:
        self._count = len(parts)
        lives: dict[type[Law], dict[int, Law]] = defaultdict(dict)
        self._others: dict[Component, list[int]] = defaultdict(list)
        for row, part in enumerate(parts):
            if type(part) is Mortal and part.life.takes_columns:
                lives[type(part.life)][row] = part.life
            else:
                self._others[part].append(row)
        self._stacks = [(list(by_row), _stacked(family, list(by_row.values()))) for family, by_row in lives.items()]

    def survivals(self, times: Floats) -> list[Survival]:
        table = self._table(times, len(Survival._fields), lambda part: part.survival(times))
        return list(map(Survival._make, table.swapaxes(0, 1)))

    def availabilities(self, times: Floats) -> UpDown:
        return UpDown(*self._table(times, len(UpDown._fields), lambda part: part.availability(times)))

    def _table(self, times: Floats, width: int, figures_of: Callable[[Component], Sequence[Floats]]) -> Floats:
        """By figure, part and time. A life's availability is the first two figures of its survival."""
        table = np.empty((width, self._count, len(times)))
        for rows, law in self._stacks:
            for figure, values in zip(table, law.survival(times), strict=False):
                figure[rows] = values
        for part, rows in self._others.items():
            table[:, rows] = np.array(figures_of(part))[:, None]
        return table


def _stacked(family: Any, laws: list[Law]) -> Law:
    law: Law = family(*(np.array([[getattr(law, each.name)] for law in laws], dtype=float) for each in fields(family)))
    return law
