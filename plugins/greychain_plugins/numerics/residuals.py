"""The residuals that a corrector learns from."""

from typing import Annotated, Literal

from pydantic import Field

import greychain as gc

Source = Annotated[
    Literal["previous", "base"],
    Field(description="Learn from what all the stages before this one left, or from what the base model left."),
]

COUNTS_POINTS = gc.Text(
    "the correctors count points, not time, although the periods are uneven",
    zh="时间不等间隔，但残差修正按数据点而非按时间计步",
)


def residuals_of(baseline: gc.Baseline, source: str) -> gc.History:
    """Without the leading ones that mean nothing."""
    history, skip = baseline.history, baseline.skip
    history.note(history.uneven, COUNTS_POINTS)
    fitted = baseline.base_fitted if source == "base" else baseline.fitted
    return history.last(history.length - skip).with_part(history.values[:, skip:] - fitted[:, skip:])
