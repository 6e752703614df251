"""Everything that the report shows, in no language yet. The page and the figure files both draw on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from greychain.basics.text import Text, joined
from greychain.evaluation.findings import Run
from greychain.report import selection
from greychain.report import wording as w
from greychain.report.answer import Answer, answer_of
from greychain.report.backtests import Horizons, backtest_chart, ranking_chart
from greychain.report.blocks import Card, Marked, Table
from greychain.report.canvas import Chart
from greychain.report.forecasts import forecast_chart, rivals_chart
from greychain.report.selection import SeriesView, first_failures, first_series
from greychain.report.stage_cards import CardMaker

STAGE_CHARTS = 20  # no further model is opened once there are this many

FINAL = Text("final forecast", zh="最终预测")
BACKTEST = Text("backtest from {cutoff}", zh="回测（截至 {cutoff}）")
BACKTESTS = Text("{count} backtest windows", zh="{count} 个回测窗口")
FAILURE_HEADS = (w.SERIES, w.MODEL, Text("Where", zh="阶段"), Text("Reason", zh="原因"))
SOME_FAILURES = Text(
    "These cover {shown:,} of {count:,} failures. The failures table has them all.",
    zh="共 {count:,} 条失败记录，此处涵盖 {shown:,} 条，完整记录见 failures 表。",
)


@dataclass(frozen=True)
class Contents:
    run: Run

    @cached_property
    def views(self) -> list[SeriesView]:
        return first_series(self.run, selection.SERIES_LISTED)

    @property
    def lead(self) -> SeriesView | None:
        """The series that is shown in depth."""
        return self.views[0] if self.views else None

    @cached_property
    def answer(self) -> Answer:
        return answer_of(self.run, self.lead)

    @cached_property
    def forecast_charts(self) -> list[Chart]:
        drawn = self.views[: selection.SERIES_DRAWN]
        return [forecast_chart(view, view.models[0], wide=view is self.lead) for view in drawn]

    @cached_property
    def comparison_charts(self) -> list[Chart]:
        charts = [ranking_chart(self.run)] if len(self.run.ranking) > 1 else []
        charts += [rivals_chart(self.lead)] if self.lead and len(self.lead.models) > 1 else []
        return _filling_a_row(charts)

    @cached_property
    def horizons(self) -> Horizons | None:
        """None unless the backtest went more than a step ahead."""
        found = Horizons.of(self.run) if len(self.run.ranking) else None
        return found if found and found.errors.shape[1] > 1 else None

    @cached_property
    def backtest_charts(self) -> list[Chart]:
        charts = [self.lead and backtest_chart(self.lead), self.horizons and self.horizons.chart()]
        return _filling_a_row([chart for chart in charts if chart])

    @cached_property
    def cards(self) -> dict[str, Card]:
        """The details of the leading models, fitted to the lead series."""
        cards: dict[str, Card] = {}
        if view := self.lead:
            periods = [view.periods[point] for point in view.points]
            for model in view.models[: selection.MODELS_OPENED]:
                if sum(len(list(card.all_charts())) for card in cards.values()) < STAGE_CHARTS:
                    maker = CardMaker(self.run.experiment.models[model])
                    cards[model] = maker.card(view.fit(model).details, periods)
        return cards

    @cached_property
    def failures(self) -> Table | None:
        """One line for all the windows in which a model failed on a series for the same reason."""
        if not (count := self.run.summary.failures):
            return None
        found = first_failures(self.run)
        groups: dict[tuple[str, str, str], list[str | None]] = {}
        for series, model, reason, cutoff in found[["series", "model", "reason", "cutoff"]].to_numpy().tolist():
            if (series, model, reason) in groups or len(groups) < selection.FAILURES_LISTED:
                groups.setdefault((series, model, reason), []).append(cutoff if isinstance(cutoff, str) else None)
        rows = [
            [Marked(series), Marked(model), Marked(_where(cutoffs), "words"), Marked(reason, "prose")]
            for (series, model, reason), cutoffs in groups.items()
        ]
        shown = sum(map(len, groups.values()))
        return Table(
            FAILURE_HEADS, rows, caption=SOME_FAILURES.format(shown=shown, count=count) if shown < count else ""
        )


def _filling_a_row(charts: list[Chart]) -> list[Chart]:
    return [replace(charts[0], wide=True, height=2.8)] if len(charts) == 1 else charts


def _where(cutoffs: list[str | None]) -> str:
    tested = [cutoff for cutoff in cutoffs if cutoff is not None]
    windows = [BACKTESTS.format(count=len(tested))] if len(tested) > 1 else [BACKTEST.format(cutoff=c) for c in tested]
    return joined([*[FINAL] * (None in cutoffs), *windows])
