"""The rules that hold for some kinds only. A rule's docstring states it, and it yields each way it is broken."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from greychain.basics.text import Text
from greychain.stages.batch import Array
from greychain.stages.fit import details_of
from greychain.testing.runs import TOLERANCE, Subject, alike
from greychain.testing.samples import LONG, SHORT
from greychain.testing.stating import in_chinese

SHORT_AND_LONG = {
    f"predict({SHORT})": f"predict({LONG})",
    "undo(values)": "undo(a short path)",
    "undo(a short path)": "undo(a long path)",
    "restore(X)": "restore(a short path)",
    "restore(a short path)": "restore(a long path)",
}

NOT_EXTENDED = Text("`{long}` does not start with `{short}`", zh="`{long}` 的开头与 `{short}` 不同")
FOLLOWS_X = Text(
    "`response` follows x, not X, so the fitted values are only the steps of the series",
    zh="`response` 给出的是 x 而不是 X，所以拟合值只是序列的增量",
)
UNFILLED = Text(
    "nothing fills {name}, so the report would show: {equation}", zh="{name} 无值可填，报告中将显示：{equation}"
)
DOUBLES = Text(
    "`{name}` is about as large as the series, which would double it", zh="`{name}` 与序列本身大小相当，会使结果加倍"
)
NOT_UNDONE = Text("`undo(values)` is not the series", zh="`undo(values)` 不等于原序列")
UNDONE_ANYWAY = Text(
    "`undone` is False, yet `undo` changes its path", zh="`undone` 为 False，`undo` 却改变了传入的序列"
)
NOT_RESTORED = Text("`restore(X)` is not the series", zh="`restore(X)` 不等于原序列")
OTHER_START = Text("X(1) is not x(1)", zh="X(1) 不等于 x(1)")
LOOKS_AHEAD = Text("dropping the last value changes earlier ones", zh="去掉最后一个值会改变之前的值")
NO_RUNNING_SUM = Text("X is not the running sum", zh="X 不是普通累加和")
FALLING = Text("an edge is below the one before it", zh="有边界低于前一个边界")
OUTSIDE = Text("a value lies outside the edges", zh="有值落在边界之外")
OTHER_BANDS = Text(
    "`bands` names {named} and `split` gives {given}", zh="`bands` 列出的是 {named}，`split` 给出的却是 {given}"
)
OTHER_SUM = Text("their sum is not the series", zh="它们的和不等于原序列")
BEATS_PERFECT = Text(
    "a forecast with errors scores better than the actual values do", zh="有误差的预测得分竟优于实际值"
)
NEGATIVE = Text("one of the {name} is {value:.6g}", zh="{name} 中有一个为 {value:.6g}")
NOT_ONE = Text("the {name} sum to {value:.8g}", zh="{name} 的总和为 {value:.8g}")


@in_chinese("较长的预测期是较短预测期的延续：两者共有的各步相同。")
def horizon_extends(subject: Subject) -> Iterator[str]:
    """A longer horizon extends a shorter one: the steps that they share are the same."""
    for run in subject.sound_runs:
        for short, long in SHORT_AND_LONG.items():
            if short in run.call.outputs and not alike(run[long][:, : run[short].shape[1]], run[short]):
                yield run.says(NOT_EXTENDED.format(long=long, short=short))


@in_chinese("`response` 返回累加序列 X，再由累加方式还原出 x。")
def response_accumulated(subject: Subject) -> Iterator[str]:
    """`response` returns the accumulated series X. The accumulation then restores x from it."""
    for run in subject.sound_runs:
        if run.sample.ordinary and subject.stage.accumulation.running_sum:
            fitted, x = run["fitted"], run.given
            # A merely poor fit is allowed: this one is far off, and good once it is summed again.
            if ((_gap(fitted, x) > 0.5) & (_gap(fitted.cumsum(axis=1), x) < 0.25)).all():
                yield run.says(FOLLOWS_X)


@in_chinese("`equation` 花括号中的每个名称，都是 `design` 的参数或数值选项。")
def equation_filled(subject: Subject) -> Iterator[str]:
    """Each name in braces in `equation` is a parameter from `design` or a number option."""
    for run in subject.sound_runs:
        with np.errstate(all="ignore"):
            equation = details_of(run.call.details, int(run.accepted.argmax())).get("equation", "")
        if unfilled := re.search(r"\{[^\W\d]\w*(:[^{}]*)?\}", equation):
            yield UNFILLED.format(name=unfilled[0], equation=equation)


@in_chinese("修正器返回的是修正量，而非修正后的值：模型链会把它加到基线上。")
def corrections_only(subject: Subject) -> Iterator[str]:
    """A corrector returns corrections, not corrected values: the chain adds them to the baseline."""
    # Whole batches only: they mix sizes, so a correction cannot match every series by chance.
    for run in (batch for batch in subject.batches if batch.sound):
        x, skip = run.sample.values[run.accepted], run.call.skip
        for name, values, series in (
            ("fitted", run["fitted"][:, skip:], x[:, skip:]),
            (f"predict({SHORT})", run[f"predict({SHORT})"], x[:, -1:]),
        ):
            if run.sample.ordinary and values.size and (_gap(values, series) < 0.5).all():
                yield run.says(DOUBLES.format(name=name))


@in_chinese("`undo` 能还原序列。若变换的效果应当保留，则设 `undone = False`，且不做任何还原。")
def inverts(subject: Subject) -> Iterator[str]:
    """`undo` gives the series back. One whose effect is meant to stay sets `undone = False` and undoes nothing."""
    for run in subject.sound_runs:
        if subject.stage.undone and not alike(run["undo(values)"], run.given):
            yield run.says(NOT_UNDONE)
        if not subject.stage.undone and not alike(run["undo(values)"], run["values"]):
            yield run.says(UNDONE_ANYWAY)


@in_chinese("`restore` 是 `accumulate` 的逆运算。")
def restores(subject: Subject) -> Iterator[str]:
    """`restore` is the inverse of `accumulate`."""
    for run in subject.sound_runs:
        if not alike(run["restore(X)"], run.given):
            yield run.says(NOT_RESTORED)


@in_chinese("X(1) = x(1)，X(k) 不使用其后的值；仅当 X 是普通累加和时才设 `running_sum`。")
def accumulates_forwards(subject: Subject) -> Iterator[str]:
    """X(1) = x(1), X(k) uses no later value, and `running_sum` is set only if X is the running sum."""
    for run in subject.sound_runs:
        X = run["accumulate(x)"]
        if not alike(X[:, :1], run.given[:, :1]):
            yield run.says(OTHER_START)
        if not alike(run["accumulate(x[:-1])"], X[:, :-1]):
            yield run.says(LOOKS_AHEAD)
        if subject.stage.running_sum and not alike(X, run.given.cumsum(axis=1)):
            yield run.says(NO_RUNNING_SUM)


@in_chinese("每个值的隶属度均非负，且总和为 1。")
def memberships_sum_to_one(subject: Subject) -> Iterator[str]:
    """Each value's memberships are not negative, and sum to one."""
    yield from _shares(subject, "memberships")


@in_chinese("各边界递增，并覆盖最小值到最大值。`gc.States.from_edges` 会自动放宽边界。")
def edges_cover(subject: Subject) -> Iterator[str]:
    """The edges rise, and reach from the least value to the greatest. `gc.States.from_edges` widens them."""
    for run in subject.sound_runs:
        edges, x, rounding = run["edges"], run.given, run.call.history.tolerance[run.accepted]
        if (np.diff(edges) < -rounding).any():
            yield run.says(FALLING)
        elif ((x < edges[:, :1] - rounding) | (x > edges[:, -1:] + rounding)).any():
            yield run.says(OUTSIDE)


@in_chinese("各权重均非负，且总和为 1。")
def weights_sum_to_one(subject: Subject) -> Iterator[str]:
    """The weights are not negative, and sum to one."""
    yield from _shares(subject, "weights")


@in_chinese("`split` 返回 `bands` 所列的各频带，每个一次。")
def bands_named(subject: Subject) -> Iterator[str]:
    """`split` returns the bands that `bands` names, each once."""
    named = list(subject.stage.bands())
    for run in subject.sound_runs:
        if sorted(named) != sorted(run.call.outputs):
            yield run.says(OTHER_BANDS.format(named=named, given=list(run.call.outputs)))


@in_chinese("各频带之和等于原序列。")
def bands_add_up(subject: Subject) -> Iterator[str]:
    """The bands add up to the series."""
    for run in subject.sound_runs:
        if not alike(sum((run[band] for band in run.call.outputs), np.zeros(run.given.shape)), run.given):
            yield run.says(OTHER_SUM)


@in_chinese("没有预测能胜过完全准确的预测：若分数越高越好，请设 `higher_is_better = True`。")
def perfect_is_best(subject: Subject) -> Iterator[str]:
    """No forecast beats a perfect one: set `higher_is_better = True` if high scores are good."""
    for run in subject.sound_runs:
        loss = -run["scores"] if subject.stage.higher_is_better else run["scores"]
        if (loss < loss[:, 1:2] - TOLERANCE * np.abs(loss).max(axis=1, keepdims=True)).any():
            yield run.says(BEATS_PERFECT)


def _gap(values: Array, series: Array) -> Array:
    """The median relative distance from each series. The samples are above zero."""
    gap: Array = np.median(np.abs(values / series - 1), axis=1)
    return gap


def _shares(subject: Subject, name: str) -> Iterator[str]:
    for run in subject.sound_runs:
        shares = run[name]
        totals = shares.sum(axis=-1)
        if (shares < -TOLERANCE).any():
            yield run.says(NEGATIVE.format(name=name, value=shares.min()))
        if (wrong := totals[np.abs(totals - 1) > TOLERANCE]).size:
            yield run.says(NOT_ONE.format(name=name, value=wrong[0]))
