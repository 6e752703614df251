import greychain as gc


class DGM21(gc.GreyModel, without="background"):
    """DGM(2,1): a second-order model for a series that levels off.

    x(k) - x(k-1) + a x(k) = b. The response solves X'' + a X' = b with X(1) = X'(1) = x(1):
    X(k+1) = x(1) + (b/a) k + (x(1) - b/a) (1 - exp(-a k)) / a. The series tends to b/a when a is positive, and runs
    away from it otherwise. Checked against the R packages Greymodels and mathmodels.
    """

    name = "dgm21"
    equation = "x(k) - x(k-1) + {a} x(k) = {b}"

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"b": 1.0, "a": -s.dX}, s.ddX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        a, b, t = p["a"], p["b"], s.k - 1
        return s.x1 * (1 + t * gc.exprel(-a * t)) + b * t**2 * gc.exprel2(-a * t)
