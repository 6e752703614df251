"""The method in five lines. What a stage did is said in its own words, and only if it ran."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from greychain.basics.text import Text, joined
from greychain.chain.chain import Chain
from greychain.report import wording as w
from greychain.report.answer import from_to
from greychain.report.blocks import Bullets
from greychain.report.contents import Contents
from greychain.report.selection import levels_shown
from greychain.report.summed import Summed
from greychain.stages.inheriting import setting
from greychain.stages.stage import Stage

LINES = (
    Text("Data. {0}", zh="基础数据。{0}"),
    Text("Preparation. {0}", zh="数据处理。{0}"),
    Text("Model. {0}", zh="预测模型。{0}"),
    Text("Adjustment. {0}", zh="结果调整。{0}"),
    Text("Range. {0}", zh="预测区间。{0}"),
)
DATA = Text("The forecast rests on the {length} from {periods}.", zh="采用{periods}共{length}的历史数据。")
EACH_SERIES = Text(
    "The same method is fitted to each of the {count:,} series; these lines describe it for “{name}”.",
    zh="对{count:,}个序列采用同一方法建模，以下以“{name}”为例说明。",
)
AS_THEY_ARE = Text("The data are used as they are.", zh="直接使用原始数据，未作变换。")
FILLED = Text("Gaps are filled along a straight line.", zh="缺失值按线性插值补齐。")
WITHIN = Text("Only what is done inside the model.", zh="仅在所用模型的内部进行。")
ROLLING = Text(
    "It is fitted again for each step ahead, with the last step's forecast taken as data.",
    zh="每预测一期，即把该期预测值补入数据并重新建模（新陈代谢）。",
)
NAMED = Text("The model is “{0}”.", zh="采用“{0}”模型。")
NOT_ADJUSTED = Text("The model's forecast is not adjusted.", zh="模型的预测结果未作调整。")
RECONCILED = Text(
    "The forecasts are made to add up to their total.", zh="对总量和各分项的预测值进行协调，使分项之和等于总量。"
)
ADDITIONS = Text("The known new and closing loads are then added.", zh="再计入已知的新增和退出负荷。")
SUMMED = Text("The series' forecasts are added up for the total.", zh="各序列的预测值相加得到合计。")
RANGE = Text(
    "The ranges come from the size of the method's own errors on past data. The outcome should fall inside the "
    "{level:g}% range about {level:g} times in 100, if the future is like the past.",
    zh="根据该方法在历史数据上的误差大小确定。若未来规律与历史相近，实际值落在{level:g}%预测区间内的可能性约为{level:g}%。",
)
NO_RANGE = Text("No range was worked out.", zh="本次未计算预测区间。")


def method_of(contents: Contents) -> Bullets:
    view, plan, model = contents.example, contents.run.experiment.plan, contents.example.models[0]
    said: dict[str, list[Any]] = defaultdict(list)
    for role, found in _steps(contents.run.experiment.models[model], view.fit(model).details):
        said[role] += [found] * (found not in said[role])
    periods = view.periods[view.points[-min([len(view.points), *said["points"]])] :]
    data = [DATA.format(length=w.length(len(periods), view.frequency), periods=from_to(view, periods))]
    data += [EACH_SERIES.format(count=contents.run.summary.series, name=view.name)] * contents.many
    filled = [FILLED] * bool(np.isnan(view.values[view.points]).any())
    named = [NAMED.format(model)] * (contents.compares or not said["base"])
    planned = [_words([plan.hierarchy.method], {}) or RECONCILED] if plan and plan.hierarchy else []
    planned += [ADDITIONS] * bool(plan and plan.additions) + [SUMMED] * isinstance(contents.lead, Summed)
    levels = [level for level in levels_shown(view.run) if view.forecast()[f"lo_{level:g}"].notna().any()]
    lines: tuple[Sequence[str], ...] = (
        data,
        filled + said["transforms"] or [WITHIN if "transform" in said["inside"] else AS_THEY_ARE],
        named + said["base"] + [ROLLING] * contents.run.experiment.models[model].metabolic,
        said["correctors"] + planned or [WITHIN if "corrector" in said["inside"] else NOT_ADJUSTED],
        [RANGE.format(level=levels[0]) if levels else NO_RANGE],
    )
    return Bullets([form.format(w.sentences(line)) for form, line in zip(LINES, lines, strict=True)], "steps")


def _steps(chain: Chain, details: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each stage's role and sentence, in order; the points that each chain had; and the kinds of stage inside them."""
    if type(details.get("points")) is int:
        yield "points", details["points"]
    for role in ("transforms", "base", "correctors"):
        for found in [details[role]] if role == "base" else details.get(role, ()):
            namesakes = [stage for stage in chain.stages() if stage.name == found.get("use")]
            if "use" not in found:
                yield from _steps(chain, found)
            elif words := _words(namesakes, found):
                yield role, words
                yield from (("inside", inner.kind) for inner in list(namesakes[0].stages())[1:])
            elif role == "base":  # it says nothing itself, as it only hands on to a chain
                for inner in found.values():
                    if isinstance(inner, Mapping) and isinstance(inner.get("base"), Mapping):
                        yield from _steps(chain, inner)


def _words(namesakes: list[Stage], details: Mapping[str, Any]) -> str:
    """Details do not say which of several namesakes they are from: if their words differ, the summary stands in."""
    own = {key: value for key, value in details.items() if key != "use"}
    said = [setting(stage, Stage, "in_words")(own) for stage in namesakes]
    if not any(said):
        return ""
    words = joined([said[0] if len(set(said)) == 1 else setting(namesakes[0], Stage, "summary")()])
    return Text(words.rstrip(". ") + ".", zh=words.zh.rstrip("。. ") + "。")
