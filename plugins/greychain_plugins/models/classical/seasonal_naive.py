from pydantic import Field

import greychain as gc
from greychain_plugins.models.classical.naive import repeat_last


class SeasonalNaive(gc.Model):
    """The value one season earlier."""

    name = "seasonal_naive"
    seasonal = True

    season: int | None = Field(None, ge=1, description="The season's length; the data's own by default.")

    def fit(self, history: gc.History) -> gc.Fit:
        season = self.season or history.season
        history.require(season, self.name)
        return repeat_last(history, season)
