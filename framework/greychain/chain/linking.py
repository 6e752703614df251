"""Running a chain's stages in order on one batch."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, Protocol

import numpy as np

from greychain.basics.text import Text
from greychain.stages.auto import may_be_open, open_options, with_options
from greychain.stages.batch import Array
from greychain.stages.fit import Details, Fit, details_of
from greychain.stages.grey import GreyModel
from greychain.stages.history import History
from greychain.stages.links import Baseline, Corrector, Model, Transform, Transformed, as_it_is
from greychain.stages.mistakes import check_functions, misshapen, returned
from greychain.stages.tuning import tune

UNEVEN = Text(
    "{name} needs evenly spaced periods: use `gaps: interpolate`, or a model for uneven data such as gm11_uneven",
    zh="{name} 要求时间等间隔：请使用 `gaps: interpolate`，或改用 gm11_uneven 等非等间距模型",
)
NOT_FINITE = Text(
    "{name} gave values that overflow or are undefined: try a shorter window, a transform or another model",
    zh="{name} 的结果溢出或无定义：请尝试更短的窗口、数据变换或其他模型",
)


class Applicable(Protocol):
    def apply(self, history: History) -> Fit: ...


def fit_links(
    whole: History,
    window: int | None,
    transforms: Sequence[Transform],
    base: Model | Applicable,
    correctors: Sequence[Corrector],
) -> Fit:
    history = whole.last(window) if window else whole
    if any(map(_is_tuned_here, map(type, (*transforms, base, *correctors)))):
        fit = _fit_tuned({"transforms": transforms, "base": base, "correctors": correctors}, history)
    else:
        fit = _fit_fixed(history, transforms, base, correctors)
    if cut := whole.length - history.length:
        unseen = np.full((len(whole), cut), np.nan)
        fitted = np.concatenate([unseen, fit.fitted], axis=1)
        return Fit(fitted, fit.predict, fit.details, fit.skip + cut, fit.state_interval, fit.start)
    return fit


def rolled(first: Fit, history: History, refit: Callable[[History], Fit]) -> Fit:
    """`first`, forecasting one step at a time: each forecast joins the history, and its oldest point leaves."""

    def steps(horizon: int) -> Iterator[tuple[Fit, Array]]:
        window = history
        for _ in range(horizon):
            fit = refit(window)
            step = _sound(fit.predict(1), 1.0, history, "metabolic", "predict", columns=1)
            yield fit, step
            window = window.extended(step).last(history.length)

    def predict(horizon: int) -> Array:
        return np.concatenate([step for _, step in steps(horizon)], axis=1)

    def state_interval(horizon: int) -> tuple[Array, Array]:
        ends = [fit.state_interval(1) if fit.state_interval else (step, step) for fit, step in steps(horizon)]
        low, high = np.concatenate(ends, axis=2)
        return low, high

    return replace(first, predict=predict, state_interval=state_interval if first.state_interval else None)


@cache
def _is_tuned_here(stage: type) -> bool:
    """A grey model tunes its own options."""
    return may_be_open(stage) and not issubclass(stage, GreyModel)


def _fit_tuned(links: dict[str, Any], history: History) -> Fit:
    """The options that are set to `auto` are chosen by the fit of the whole chain."""
    if not (options := open_options(links, leaving=(GreyModel,))):
        return _fit_fixed(history, **links)
    tuned = tune(links, options, history, lambda tried, trial: _fit_fixed(trial, **tried))
    fit = _fit_fixed(history, **with_options(links, tuned))

    def details(row: int) -> dict[str, Any]:
        found = fit.details_of(row)
        for path, values in tuned.items():
            link, *inside = path.split(".")
            own = found[link] if link == "base" else found[link][int(inside.pop(0))]
            own.setdefault("tuned", {})[".".join(inside)] = values[row].item()
        return found

    return replace(fit, details=details)


def _fit_fixed(
    history: History, transforms: Sequence[Transform], base: Model | Applicable, correctors: Sequence[Corrector]
) -> Fit:
    changes: list[Transformed] = []
    for transform in transforms:
        changes.append(returned(transform.transform(history), Transformed, transform.name, "transform"))
        if changes[-1].undo is not as_it_is:
            check_functions(changes[-1], f"{transform.name}.transform")
            history = history.with_values(_sound(changes[-1].values, 1.0, history, transform.name, "values"))

    parts = [_fit_base(base, history)]
    for corrector in correctors:
        parts.append(_fit_corrector(corrector, history, parts))

    def details(row: int) -> dict[str, Any]:
        named = {"use": base.name} if isinstance(base, Model) else {}
        return {
            "points": history.length,
            "transforms": [
                {"use": stage.name, **details_of(change.details, row)}
                for stage, change in zip(transforms, changes, strict=True)
            ],
            "base": {**named, **parts[0].details_of(row)},
            "correctors": [
                {"use": stage.name, **part.details_of(row)} for stage, part in zip(correctors, parts[1:], strict=True)
            ],
        }

    fit = _total(parts, details)
    for change, transform in zip(changes[::-1], transforms[::-1], strict=True):
        if change.undo is not as_it_is:
            fit = _undone(fit, change, transform.name)
    return fit


def _total(parts: list[Fit], details: Details) -> Fit:
    if len(parts) > 1:
        return Fit.total(parts, details)
    return Fit(parts[0].fitted, parts[0].predict, details, parts[0].skip, parts[0].state_interval, parts[0].start)


def _fit_base(base: Model | Applicable, history: History) -> Fit:
    if not isinstance(base, Model):
        return base.apply(history)
    if history._times is not None and not base.uneven:
        history.reject(history.uneven, UNEVEN.format(name=base.name))
    return _checked(returned(base.fit(history), Fit, base.name, "fit"), history.values, history, base.name)


def _fit_corrector(corrector: Corrector, history: History, parts: list[Fit]) -> Fit:
    before = _total(list(parts), {})
    baseline = history.derive(
        Baseline,
        history=history,
        fitted=before.fitted,
        base_fitted=parts[0].fitted,
        skip=before.skip,
        predict=before.predict,
        level=before.level,
        state_interval=before.state_interval,
    )
    fit = returned(corrector.correct(baseline), Fit, corrector.name, "correct")
    if before.skip and np.shape(fit.fitted) == (len(history), history.length - before.skip):
        fit = replace(fit, fitted=np.concatenate([np.zeros((len(history), before.skip)), fit.fitted], axis=1))
    return _checked(fit if fit.skip >= before.skip else replace(fit, skip=before.skip), 0.0, history, corrector.name)


def _checked(fit: Fit, stand_in: Array | float, history: History, name: str) -> Fit:
    """The fit with its shapes and values verified, remembering its last forecast for the stages after it."""
    if not callable(fit.predict) or fit.state_interval is not None:
        check_functions(fit, name)
    last: dict[int, Array] = {}

    def predict(horizon: int) -> Array:
        if horizon not in last:
            last.clear()
            last[horizon] = _sound(fit.predict(horizon), 1.0, history, name, "predict", columns=horizon)
        return last[horizon]

    fitted = _sound(fit.fitted, stand_in, history, name, "fitted", skip=fit.skip)
    return Fit(fitted, predict, fit.details, fit.skip, fit.state_interval, fit.start)


def _sound(
    values: Array,
    stand_in: Array | float,
    history: History,
    name: str,
    part: str,
    *,
    columns: int | None = None,
    skip: int = 0,
) -> Array:
    """Reject the rows that are not finite, and fill them so that later stages need no guards."""
    values = np.asarray(values, dtype=float)
    shape = (len(history), history.length if columns is None else columns)
    if values.shape != shape:
        raise misshapen(f"{name}: `{part}`", values, shape)
    finite = np.isfinite(values)
    if np.count_nonzero(finite) == finite.size or finite[:, skip:].all():
        return values
    broken = ~finite[:, skip:].all(axis=1, keepdims=True)
    history.reject(broken, NOT_FINITE.format(name=name))
    return np.where(broken, stand_in, values)


def _undone(fit: Fit, change: Transformed, name: str) -> Fit:
    def undo_path(path: Array) -> Array:
        undone = change.undo(path)
        if np.shape(undone) != path.shape:
            raise misshapen(f"{name}: `undo`", undone, path.shape)
        return undone

    def undo(future: Array) -> Array:
        return undo_path(np.concatenate([change.values, future], axis=1))[:, change.values.shape[1] :]

    def undo_ends(ends: Callable[[int], tuple[Array, Array]]) -> Callable[[int], tuple[Array, Array]]:
        def state_interval(horizon: int) -> tuple[Array, Array]:
            one, other = (undo(end) for end in ends(horizon))
            return np.minimum(one, other), np.maximum(one, other)

        return state_interval

    # An undo that runs along time, such as a running sum, must not meet the leading NaNs.
    unfitted = np.isnan(fit.fitted)
    fitted = np.where(unfitted, np.nan, undo_path(np.where(unfitted, change.values, fit.fitted)))
    interval = undo_ends(fit.state_interval) if fit.state_interval else None
    start = None if fit.start is None else undo_path(np.concatenate([change.values[:, :-1], fit.start], 1))[:, -1:]
    return Fit(fitted, lambda horizon: undo(fit.predict(horizon)), fit.details, fit.skip, interval, start)
