"""The estimator kind: solving `design @ parameters ~ target` for each series."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from greychain.basics.text import Text
from greychain.stages.batch import Array, Batch, BatchError
from greychain.stages.mistakes import check_design, misshapen
from greychain.stages.stage import Stage

UNDERDETERMINED = Text(
    "{parameters} parameters cannot be estimated from {equations} equations: give more data, or use a simpler model",
    zh="无法用 {equations} 个方程估计 {parameters} 个参数：请提供更多数据，或改用更简单的模型",
)


@dataclass(frozen=True, kw_only=True)
class Regression(Batch):
    """Equations in time order, in the data's own units. `target` and each column are (series, equations)."""

    columns: dict[str, Array]
    target: Array

    @property
    def design(self) -> Array:
        """The columns side by side: (series, equations, parameters)."""
        return np.stack(list(self.columns.values()), axis=-1)


class Estimator(Stage):
    """Finds the parameters of a model that is linear in them."""

    kind = "estimator"

    @abstractmethod
    def solve(self, regression: Regression) -> Array:
        """The parameters, in the order of the columns: (series, parameters)."""

    def estimate(self, batch: Batch, columns: Mapping[str, Array | float], target: Array) -> dict[str, Array]:
        """For a model to call: each column's coefficient, of shape (series, 1). A number is a constant column."""
        if target.shape[-1] < len(columns):
            raise BatchError(UNDERDETERMINED.format(parameters=len(columns), equations=target.shape[-1]))
        try:
            full = {name: _filled(column, target.shape) for name, column in columns.items()}
        except ValueError:
            check_design("estimate", (columns, target), len(batch), {})
            raise
        solution = self.solve(batch.derive(Regression, columns=full, target=target))
        if getattr(solution, "shape", None) != (wanted := (len(target), len(columns))):
            raise misshapen(f"{self.name}.solve", solution, wanted)
        return {name: solution[:, index : index + 1] for index, name in enumerate(columns)}


def _filled(column: Array | float, shape: tuple[int, ...]) -> Array:
    if isinstance(column, np.ndarray) and column.shape == shape:
        return column
    filled = np.empty(shape)
    filled[...] = column
    return filled
