"""Student's t for a few whole degrees of freedom. Loading SciPy for it would take longer than a small run."""

from functools import cache
from math import cos, pi, sin, sqrt, tan


@cache
def half_width(level: float, freedom: int) -> float:
    """The t for which -t..t holds `level` per cent of the distribution."""
    low, high = 0.0, pi / 2
    for _ in range(60):
        angle = (low + high) / 2
        low, high = (angle, high) if _share_within(angle, freedom) < level / 100 else (low, angle)
    return sqrt(freedom) * tan(low)


def _share_within(angle: float, freedom: int) -> float:
    """P(|T| < sqrt(freedom) tan(angle)), by the finite series in powers of the cosine."""
    odd = freedom % 2
    total, term = 0.0, cos(angle) ** odd
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= cos(angle) ** 2 * (power + 1) / (power + 2)
    return (angle + sin(angle) * total) * 2 / pi if odd else sin(angle) * total
