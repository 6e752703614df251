"""The rules that hold for some kinds only. A rule's docstring states it, and it yields each way it is broken."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from greychain.stages.batch import Array
from greychain.stages.fit import details_of
from greychain.testing.runs import TOLERANCE, Subject, alike
from greychain.testing.samples import LONG, SHORT

SHORT_AND_LONG = {
    f"predict({SHORT})": f"predict({LONG})",
    "undo(values)": "undo(a short path)",
    "undo(a short path)": "undo(a long path)",
    "restore(X)": "restore(a short path)",
    "restore(a short path)": "restore(a long path)",
}


def horizon_extends(subject: Subject) -> Iterator[str]:
    """A longer horizon extends a shorter one: the steps that they share are the same."""
    for run in subject.sound_runs:
        for short, long in SHORT_AND_LONG.items():
            if short in run.call.outputs and not alike(run[long][:, : run[short].shape[1]], run[short]):
                yield run.says(f"`{long}` does not start with `{short}`")


def response_accumulated(subject: Subject) -> Iterator[str]:
    """`response` returns the accumulated series X. The accumulation then restores x from it."""
    for run in subject.sound_runs:
        if run.sample.ordinary and subject.stage.accumulation.running_sum:
            fitted, x = run["fitted"], run.given
            # A merely poor fit is allowed: this one is far off, and good once it is summed again.
            if ((_gap(fitted, x) > 0.5) & (_gap(fitted.cumsum(axis=1), x) < 0.25)).all():
                yield run.says("`response` follows x, not X, so the fitted values are only the steps of the series")


def equation_filled(subject: Subject) -> Iterator[str]:
    """Each name in braces in `equation` is a parameter from `design` or a number option."""
    for run in subject.sound_runs:
        with np.errstate(all="ignore"):
            equation = details_of(run.call.details, int(run.accepted.argmax())).get("equation", "")
        if unfilled := re.search(r"\{[^\W\d]\w*(:[^{}]*)?\}", equation):
            yield f"nothing fills {unfilled[0]}, so the report would show: {equation}"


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
                yield run.says(f"`{name}` is about as large as the series, which would double it")


def inverts(subject: Subject) -> Iterator[str]:
    """`undo` gives the series back. One whose effect is meant to stay sets `undone = False` and undoes nothing."""
    for run in subject.sound_runs:
        if subject.stage.undone and not alike(run["undo(values)"], run.given):
            yield run.says("`undo(values)` is not the series")
        if not subject.stage.undone and not alike(run["undo(values)"], run["values"]):
            yield run.says("`undone` is False, yet `undo` changes its path")


def restores(subject: Subject) -> Iterator[str]:
    """`restore` is the inverse of `accumulate`."""
    for run in subject.sound_runs:
        if not alike(run["restore(X)"], run.given):
            yield run.says("`restore(X)` is not the series")


def accumulates_forwards(subject: Subject) -> Iterator[str]:
    """X(1) = x(1), X(k) uses no later value, and `running_sum` is set only if X is the running sum."""
    for run in subject.sound_runs:
        X = run["accumulate(x)"]
        if not alike(X[:, :1], run.given[:, :1]):
            yield run.says("X(1) is not x(1)")
        if not alike(run["accumulate(x without its last value)"], X[:, :-1]):
            yield run.says("dropping the last value changes earlier ones")
        if subject.stage.running_sum and not alike(X, run.given.cumsum(axis=1)):
            yield run.says("X is not the running sum")


def memberships_sum_to_one(subject: Subject) -> Iterator[str]:
    """Each value's memberships are not negative, and sum to one."""
    yield from _shares(subject, "memberships")


def edges_cover(subject: Subject) -> Iterator[str]:
    """The edges rise, and reach from the least value to the greatest. `gc.States.from_edges` widens them."""
    for run in subject.sound_runs:
        edges, x, rounding = run["edges"], run.given, run.call.history.tolerance[run.accepted]
        if (np.diff(edges) < -rounding).any():
            yield run.says("an edge is below the one before it")
        elif ((x < edges[:, :1] - rounding) | (x > edges[:, -1:] + rounding)).any():
            yield run.says("a value lies outside the edges")


def weights_sum_to_one(subject: Subject) -> Iterator[str]:
    """The weights are not negative, and sum to one."""
    yield from _shares(subject, "weights")


def bands_named(subject: Subject) -> Iterator[str]:
    """`split` returns the bands that `bands` names, each once."""
    named = list(subject.stage.bands())
    for run in subject.sound_runs:
        if sorted(named) != sorted(run.call.outputs):
            yield run.says(f"`bands` names {named} and `split` gives {list(run.call.outputs)}")


def bands_add_up(subject: Subject) -> Iterator[str]:
    """The bands add up to the series."""
    for run in subject.sound_runs:
        if not alike(sum((run[band] for band in run.call.outputs), np.zeros(run.given.shape)), run.given):
            yield run.says("their sum is not the series")


def perfect_is_best(subject: Subject) -> Iterator[str]:
    """No forecast beats a perfect one: set `higher_is_better = True` if high scores are good."""
    for run in subject.sound_runs:
        loss = -run["scores"] if subject.stage.higher_is_better else run["scores"]
        if (loss < loss[:, 1:2] - TOLERANCE * np.abs(loss).max(axis=1, keepdims=True)).any():
            yield run.says("a forecast with errors scores better than the actual values do")


def _gap(values: Array, series: Array) -> Array:
    """The median relative distance from each series. The samples are above zero."""
    gap: Array = np.median(np.abs(values / series - 1), axis=1)
    return gap


def _shares(subject: Subject, name: str) -> Iterator[str]:
    for run in subject.sound_runs:
        shares = run[name]
        totals = shares.sum(axis=-1)
        if (shares < -TOLERANCE).any():
            yield run.says(f"one of the {name} is {shares.min():.6g}")
        if (wrong := totals[np.abs(totals - 1) > TOLERANCE]).size:
            yield run.says(f"the {name} sum to {wrong[0]:.8g}")
