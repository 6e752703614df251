from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any

from pydantic import Field

import greychain as gc

NO_CHAIN = gc.Text(
    "by_season has no chain for a season of {season}: add one to `chains`, or set `data.season`",
    zh="by_season 没有适用于季节长度 {season} 的模型链：请在 `chains` 中添加，或设置 `data.season`",
)


class BySeason(gc.Model):
    """Uses one chain for annual data, another for quarterly or monthly data, by the season length."""

    name = "by_season"
    detail_words = {"chain": "模型链", "season": "季节长度", "seasonal": "有季节性"}

    chains: dict[Annotated[int, Field(ge=1)], gc.Chain] = Field(
        {1: "gm11", 2: {"transforms": ["seasonal"], "base": "gm11"}},
        validate_default=True,
        min_length=1,
        description="A chain for each season length: 1 for years, 4 for quarters, 12 for months. Each also serves "
        "longer seasons, up to the next one listed.",
    )
    cycles: int | None = Field(
        None, ge=1, description="Fit on the newest this many years, or season cycles; all of them by default."
    )

    def in_words(self, details: Mapping[str, Any]) -> str:
        return ""

    def fit(self, history: gc.History) -> gc.Fit:
        suitable = [season for season in self.chains if season <= history.season]
        if not suitable:
            raise gc.FitError(NO_CHAIN.format(season=history.season))
        chain = self.chains[max(suitable)]
        if self.cycles:
            window = min(self.cycles * history.season, chain.window or history.length)
            chain = chain.model_copy(update={"window": window})
        fit = chain.apply(history)

        def details(row: int) -> dict[str, Any]:
            return {"season": history.season, "chain": fit.details_of(row)}

        return replace(fit, details=details)
