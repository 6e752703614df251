"""What the grey models with drivers share."""

from typing import ClassVar

import greychain as gc
from greychain_plugins.numerics.linear_algebra import Basis, dot

COLLINEAR = 1e-3  # the share of a driver's length that the drivers before it must leave unexplained

REPEATS = gc.Text(
    "driver '{name}' is zero or collinear with the drivers before it, so their coefficients mean little: "
    "drop it, or use `estimator: ridge`",
    zh="驱动因素 '{name}' 为零或与前面的驱动因素共线，其系数意义不大：请去掉它，或使用 `estimator: ridge`",
)


class DrivenModel(gc.GreyModel):
    """A grey model with a coefficient for each accumulated driver. Its `equation` has {drivers} for their terms."""

    uses_drivers = True
    driver_term: ClassVar[str] = "D[{name}](k)"

    def coefficients(self, count: int) -> list[str]:
        return [f"b{number}" for number in range(1, count + 1)]

    def driver_columns(self, s: gc.GreySeries) -> dict[str, gc.Array]:
        """Each accumulated driver for k = 1..n, under its coefficient's name. Collinear ones get a note."""
        D = s.D
        for (name, column), own in zip(D.items(), Basis.of(D.values()).columns, strict=True):
            s.note(dot(own, own) <= COLLINEAR**2 * dot(column, column), REPEATS.format(name=name))
        return dict(zip(self.coefficients(len(D)), D.values(), strict=True))

    def drive(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        """b1 D1(k) + b2 D2(k) + ... at each of `s.k`."""
        D = s.D
        first, *others = (p[b] * column for b, column in zip(self.coefficients(len(D)), D.values(), strict=True))
        return sum(others, first)

    def equation_for(self, history: gc.History) -> str:
        names = history.driver_names
        terms = zip(self.coefficients(len(names)), names, strict=True)
        return self.equation.replace(
            "{drivers}", " + ".join(f"{{{b}}} {self.driver_term.format(name=name)}" for b, name in terms)
        )
