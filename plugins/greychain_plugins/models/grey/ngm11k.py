import greychain as gc


class NGM11K(gc.GreyModel):
    """NGM(1,1,k): a series that settles exponentially at a level, or leaves one.

    x(k) + a z(k) = b k, with the response X(k) = (x(1) - q(1)) exp(-a (k-1)) + q(k), where q(k) = b k / a - b / a^2.
    The level is b / a. With no constant term, it only approaches a constant series; `ngm11kc` fits one exactly.
    Checked against the R package Greymodels.
    """

    name = "ngm11k"
    equation = "x(k) + {a} z(k) = {b} k"

    def design(self, s: gc.GreySeries) -> gc.Design:
        return {"a": -s.z, "b": s.k[1:]}, s.dX

    def response(self, s: gc.GreySeries, p: gc.Parameters) -> gc.Array:
        return ramp_response(s, p["a"], p["b"], 0.0)


def ramp_response(s: gc.GreySeries, a: gc.Array, b: gc.Array, c: gc.Array | float) -> gc.Array:
    """The solution of X' + a X = b k + c from X(1) = x(1), in a form that stays right when a is zero."""
    t = s.k - 1
    return s.x1 + (b + c - a * s.x1) * t * gc.exprel(-a * t) + b * t**2 * gc.exprel2(-a * t)
