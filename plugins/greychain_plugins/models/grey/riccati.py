import numpy as np

import greychain as gc

POLE = gc.Text(
    "the riccati curve runs into a pole: use gm11, or a shorter horizon",
    zh="riccati 曲线遇到极点：请改用 gm11，或缩短预测期",
)


class Riccati(gc.GreyModel):
    """The grey Riccati model, or generalised Verhulst: growth that peaks, or that quickens.

    x(k) + a z(k) = b z(k)^2 + c. The response solves X' = -a X + b X^2 + c from X(1) = x(1), in a form that holds for
    real, repeated and complex roots and for b = 0. A series is refused if its curve reaches a pole within the horizon.
    Checked against the R package Greymodels.
    """

    name = "riccati"
    equation = "x(k) + {a} z(k) = {b} z(k)^2 + {c}"

    def design(self, s: gc.GreySeries) -> gc.Design:
        z = s.z
        return {"c": 1.0, "a": -z, "b": z * z}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, b, c, t = p["a"], p["b"], p["c"], s.k - 1
        # y = X - x(1) solves y' = f + g y + b y^2, so y = f E / (1 - q E) with E = (exp(root t) - 1) / root.
        f, g = c + (b * s.x1 - a) * s.x1, 2 * b * s.x1 - a
        discriminant = g * g - 4 * b * f
        root = np.sqrt(np.abs(discriminant))
        signed = np.copysign(root, g)
        E, q = t * gc.exprel(signed * t), 2 * b * f / np.where(g + signed == 0, 1.0, g + signed)
        # With complex roots the same holds of E = 2 sin(angle) / root, over cos(angle) in place of 1.
        turning, angle = discriminant < 0, root * t / 2
        E = np.where(turning, 2 * np.sin(angle) / root, E)
        denominator = np.where(turning, np.cos(angle) - g / 2 * E, 1 - q * E)
        s.reject((denominator <= 0) | (turning & (angle >= np.pi)), POLE)
        X: gc.Array = s.x1 + f * E / denominator
        return X
