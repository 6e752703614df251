from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np
from pydantic import Field

import greychain as gc
from greychain_plugins.numerics.seasons import season_for

IN_WORDS = gc.Text(
    "Each quarter or month is forecast apart, from its own past values, by {names}.",
    zh="按季度或月份分组，各组只用其历年同期数据，分别以 {names} 建模预测。",
)
IN_SEASON = gc.Text(
    "fitted to one season's {points} points: {message}", zh="按季分组后，对其中一组的 {points} 个点建模时：{message}"
)
NO_SUCH_SEASON = gc.Text(
    "`seasons` names season {number}, and these data have {season}: leave it out, or set `data.season`",
    zh="`seasons` 指定了第 {number} 季，而数据的季节长度为 {season}：请去掉它，或设置 `data.season`",
)
UNNUMBERED = gc.Text(
    "`seasons` numbers the months, quarters or halves of a year, and these periods are not such: use `model` alone",
    zh="`seasons` 按一年中的月、季度或半年编号，不适用于这些时期：请只使用 `model`",
)


class EachSeason(gc.Model):
    """Forecasts each quarter or month by a chain of its own, from that season's values alone.

    The series is split into one for each season, and the results are interleaved. Around `gm11` this is DGGM(1,1). An
    option set to `auto` is chosen for each season apart, and a `window` in the chain counts years.
    """

    name = "each_season"
    detail_words = {"seasons_from_first_point": "各季（自首个点起）"}
    seasonal = True

    model: gc.Chain = gc.default("gm11", "The chain for every season.")
    seasons: dict[Annotated[int, Field(ge=1)], gc.Chain] = Field(
        {}, description="Other chains for some quarters or months, by number. With no dates, the first point is 1."
    )

    def in_words(self, details: object) -> str:
        names = (stage.name for stage in self.stages() if isinstance(stage, gc.Model) and stage is not self)
        return IN_WORDS.format(names=" / ".join(dict.fromkeys(names)))

    def fit(self, history: gc.History) -> gc.Fit:
        n, m = history.length, season_for(self.name, history)
        history.require(m, self.name)
        fits = [chain.fit(history.every(m, j)) for j, chain in enumerate(self._chains(history))]
        _pass_on(fits, history)
        skips = np.max([(fit.skip - 1) * m + j + 1 for j, fit in enumerate(fits)], axis=0)

        def coming(horizon: int) -> list[tuple[gc.FittedChain, int]]:
            """In the order in which they come, each season's fit and how many of the steps are its own."""
            return [(fits[(n + step) % m], len(range(step, horizon, m))) for step in range(min(m, horizon))]

        def predict(horizon: int) -> gc.Array:
            forecast = _interleaved(fit.predict(steps) for fit, steps in coming(horizon))
            _pass_on((fit for fit, _ in coming(horizon)), history)
            return forecast

        def state_interval(horizon: int) -> tuple[gc.Array, gc.Array]:
            ends = [fit.state_interval(steps) or (fit.predict(steps),) * 2 for fit, steps in coming(horizon)]
            return _interleaved(end[0] for end in ends), _interleaved(end[1] for end in ends)

        def details(row: int) -> dict[str, Any]:
            return {"seasons_from_first_point": {str(j + 1): fit.details_of(row) for j, fit in enumerate(fits)}}

        fitted, level = _interleaved(fit.fitted for fit in fits), fits[(n - 1) % m].level
        has_states = any(fit.state_interval(1) for fit in fits)
        return gc.Fit(fitted, predict, details, history.shared(skips), state_interval if has_states else None, level)

    def _chains(self, history: gc.History) -> list[gc.Chain]:
        """For the seasons of the first `season` points."""
        m, first = history.season, 0
        if self.seasons:
            periods = history.periods()
            if max(self.seasons) > m:
                raise gc.ConfigError(NO_SUCH_SEASON.format(number=max(self.seasons), season=m))
            if periods.frequency != "none" and (periods.per_year != m or 12 % m):
                raise gc.ConfigError(UNNUMBERED)
            first = history.shared((periods.month[:, 0] - 1) // (1 if periods.frequency == "none" else 12 // m))
        return [self.seasons.get((first + j) % m + 1, self.model) for j in range(m)]


def _interleaved(parts: Iterable[gc.Array]) -> gc.Array:
    seasons = list(parts)
    whole = np.empty((len(seasons[0]), sum(part.shape[1] for part in seasons)))
    for j, part in enumerate(seasons):
        whole[:, j :: len(seasons)] = part
    return whole


def _pass_on(fits: Iterable[gc.FittedChain], history: gc.History) -> None:
    """A season's failures and notes are the whole series'. "It has 3 points" needs to say of what."""
    rows = np.arange(len(history))
    for fit in fits:
        failures = fit.failures
        for reason in dict.fromkeys(failures.values()):
            failed = np.isin(rows, [row for row, own in failures.items() if own == reason])
            history.reject(failed, IN_SEASON.format(points=fit.fitted.shape[1], message=reason))
        for text, noted in fit.notes.items():
            history.note(np.isin(rows, noted), text)
