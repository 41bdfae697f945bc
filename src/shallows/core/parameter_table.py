"""A batch's parameter values, laid out for a kernel."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from shallows.core.declarations import Parameter
from shallows.core.protocol import Batch


class ParameterTable:
    """One row for each prefix, such as `plants.chara.`, and one field for each plain number.

    Days are rounded. What the scenario leaves unset is NaN, for which every comparison is false.
    """

    def __init__(
        self, values: Mapping[str, Any], prefixes: Sequence[str], declared: Iterable[Parameter]
    ) -> None:
        plain = [p for p in declared if p.kind in ("number", "day", "count", "switch") and "*" not in p.name]
        self.fields = tuple(parameter.name.replace(".", "_") for parameter in plain)
        self._record = np.dtype([(name, np.float64) for name in self.fields])
        self._is_day = np.array([parameter.kind == "day" for parameter in plain], bool)
        self._places = {
            prefix + parameter.name: (row, column)
            for row, prefix in enumerate(prefixes)
            for column, parameter in enumerate(plain)
        }
        self._scenario = np.full((len(prefixes), len(plain)), np.nan)
        for path, place in self._places.items():
            self._scenario[place] = np.nan if values.get(path) is None else values[path]
        np.rint(self._scenario, out=self._scenario, where=self._is_day)

    def of(self, batch: Batch) -> np.ndarray:
        """[member, row, field]"""
        table = np.repeat(self._scenario[None], len(batch), axis=0)
        for path, column in batch.values.items():
            if path in self._places:
                row, field = self._places[path]
                table[:, row, field] = np.rint(column) if self._is_day[field] else column
        return table

    @classmethod
    def matrix(
        cls, values: Mapping[str, Any], prefixes: Sequence[str], labels: Sequence[str]
    ) -> "ParameterTable":
        """A row for each prefix, such as `fish.perch.prey.`, and a field for each label."""
        return cls(values, prefixes, [Parameter(label, None) for label in labels])

    def records(self, batch: Batch) -> np.ndarray:
        """[member, row] of records with named fields."""
        return np.ascontiguousarray(self.of(batch).view(self._record)[..., 0])
