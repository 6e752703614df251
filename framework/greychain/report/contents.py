"""What a document is about: its series, the one that leads, and the words and decimals that all its parts share."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property

from greychain.basics.text import Text, joined
from greychain.evaluation.findings import Run
from greychain.planning.outlook import Outlook
from greychain.planning.units import megawatt_hours
from greychain.report import selection
from greychain.report import wording as w
from greychain.report.blocks import Card, Number
from greychain.report.selection import SeriesView, first_series, view_of
from greychain.report.stage_cards import CardMaker
from greychain.report.summed import Summed, sum_of

STAGE_CHARTS = 20  # no further model is opened once there are this many
UNNAMED = ("value", "y")
# A source table's number and years, which are not the document's.
SOURCE_MARKS = re.compile(
    r"^(?:附?表|table)\s*[\d.\-]+[:：]?|^\d+[-.]\d+\s|[(（,，]?\s*\d{4}\s*年?\s*(?:[-–—~～至]+|to)\s*\d{4}\s*年?[)）]?|(?:统计|情况)?表$",
    re.IGNORECASE,
)

THE_SERIES = Text("The series", zh="该序列")
THE_SUM = Text("The sum of the {count:,} series", zh="{count:,}个序列的合计值")
TOGETHER = Text("{topic} ({count:,} series together)", zh="{topic}（{count:,}个序列合计）")
USE, ELECTRICITY, VALUE = Text("Use", zh="用电量"), Text("Energy", zh="电量"), Text("Value", zh="数值")


@dataclass(frozen=True)
class Contents:
    run: Run
    series: str | None = None
    """One series to be about, in place of the whole run."""

    @cached_property
    def outlook(self) -> Outlook:
        return Outlook(self.run)

    @cached_property
    def views(self) -> list[SeriesView]:
        """The series that are listed."""
        if self.series is None:
            return first_series(self.outlook, selection.SERIES_LISTED)
        return [view for view in [view_of(self.outlook, self.series)] if view.models]

    @cached_property
    def shown(self) -> list[SeriesView]:
        """The same, after their sum where the data have no total. The first leads."""
        whole = self.many and self.views and not self.outlook.totals and sum_of(self.outlook)
        return [whole, *self.views] if whole else self.views

    @property
    def lead(self) -> SeriesView:
        return self.shown[0]

    @cached_property
    def example(self) -> SeriesView:
        """The series whose fit is described: the leading one or, since a sum has no fit, the largest."""
        return max(self.views, key=lambda view: abs(view.values[-1])) if isinstance(self.lead, Summed) else self.lead

    @property
    def many(self) -> bool:
        return self.series is None and self.run.summary.series > 1

    @property
    def compares(self) -> bool:
        return len(self.run.experiment.models) > 1

    def is_total(self, view: SeriesView) -> bool:
        return isinstance(view, Summed) or view.name in self.outlook.totals

    @cached_property
    def topic(self) -> str:
        """The data's title, if they have one."""
        return self._without_unit(SOURCE_MARKS.sub("", self.outlook.title.strip()).strip(" ,，:："))

    @cached_property
    def subject(self) -> str:
        """What and where the leading series is."""
        name, topic = self.lead.label, self.topic
        if isinstance(self.lead, Summed):
            return (TOGETHER if topic else THE_SUM).format(topic=topic, count=self.run.summary.series)
        name = self._without_unit(name)
        if name in UNNAMED and self.run.summary.series == 1:
            return topic or (THE_SERIES if self.measure is VALUE else self.measure)
        if topic and topic not in name:
            return topic if name in topic and self.run.summary.series == 1 else w.BRACKETED.format(topic, name)
        # Chinese wants to be told what it is of a place that is so much.
        lacks_noun = self.measure is not VALUE and not re.search("[电量A-Za-z]", name)
        return joined([name, Text("", zh=self.measure.zh)], "", "") if lacks_noun else name

    @property
    def measure(self) -> Text:
        plan = self.run.experiment.plan
        if plan and plan.peak:
            return USE
        if not megawatt_hours(self.unit):
            return VALUE
        return USE if re.search("用电|consum|demand|use", self.topic + self.lead.name, re.IGNORECASE) else ELECTRICITY

    @property
    def unit(self) -> str:
        return self.outlook.unit

    @cached_property
    def decimals(self) -> int:
        """Of a period's value."""
        return w.decimals_for(view.size for view in self.shown)

    @cached_property
    def year_decimals(self) -> int:
        """Of a year's."""
        plan = self.run.experiment.plan
        periods = 1 if plan and plan.years != "sum" else self.lead.season
        return w.decimals_for(view.size * periods for view in self.shown)

    def _without_unit(self, name: str) -> str:
        return re.sub(rf"\s*[(（\[]{re.escape(self.unit)}[)）\]]$", "", name) or name

    def amount(self, value: float, *, yearly: bool = False, unit: bool = True) -> Text:
        """A value in a sentence."""
        digits = str(Number(value, self.year_decimals if yearly else self.decimals))
        return w.with_unit(digits, self.unit if unit else "")

    @cached_property
    def cards(self) -> dict[str, Card]:
        """The details of the leading models, fitted to the example."""
        cards: dict[str, Card] = {}
        for view in [self.example] if self.views else ():
            periods = [view.periods[point] for point in view.points]
            for model in view.models[: selection.MODELS_OPENED]:
                if sum(len(list(card.all_charts())) for card in cards.values()) < STAGE_CHARTS:
                    maker = CardMaker(self.run.experiment.models[model])
                    cards[model] = maker.card(view.fit(model).details, periods)
        return cards


def contents_of(source: Run | Contents) -> Contents:
    return source if isinstance(source, Contents) else Contents(source)
