"""A stage author's mistakes, put in words: what was returned wrongly, and where an exception came from."""

from __future__ import annotations

import logging
import traceback
from collections.abc import Mapping
from pathlib import PureWindowsPath
from typing import Any, TypeVar

import numpy as np

from greychain.basics.errors import FitError
from greychain.basics.text import Text
from greychain.stages.stage import Stage

Result = TypeVar("Result")

PLACED = Text("{what} ({file}, line {line}, in {function})", zh="{what}（{file} 第 {line} 行，{function}）")
WRONG_TYPE = Text(
    "{source} returned {found}, and must return {wanted}", zh="{source} 返回了 {found}，但必须返回 {wanted}"
)
NO_RETURN = Text("{source} returned nothing: end it with a `return`", zh="{source} 没有返回值：请以 `return` 结束")
IRREGULAR = Text(
    "{source} returned something that is not an array of numbers where one is needed: {error}",
    zh="{source} 在需要数值数组之处返回了其他内容：{error}",
)
NOT_A_FUNCTION = Text(
    "{source}: `{part}` must be a function, as in `lambda {argument}: ...`, not {found}",
    zh="{source}：`{part}` 必须是函数，如 `lambda {argument}: ...`，而不是 {found}",
)
WRONG_COUNT = Text(
    "{source} has {found} values where {wanted} are needed", zh="{source} 有 {found} 个值，但需要 {wanted} 个"
)
WRONG_SHAPE = Text(
    "{source} has shape {found} where {wanted} is needed: give a row a series, or use @gc.per_series",
    zh="{source} 的形状为 {found}，但需要 {wanted}：请每个序列给一行，或使用 @gc.per_series",
)
NOT_A_DESIGN = Text(
    '{source} must return the columns by name and then the target, as in `return {{"a": -s.z, "b": 1.0}}, s.dX`',
    zh='{source} 必须先返回各列（按名称），再返回目标，如 `return {{"a": -s.z, "b": 1.0}}, s.dX`',
)
UNEQUAL = Text(
    "{source}: column '{column}' has {found} values and the target {wanted}",
    zh="{source}：列 '{column}' 有 {found} 个值，而目标有 {wanted} 个",
)
OFF_BY_ONE = Text(
    "{what}: s.x, s.X and s.k start at k = 1, s.z and s.dX at k = 2, and `[..., 1:]` drops a first value",
    zh="{what}：s.x、s.X 和 s.k 从 k = 1 开始，s.z 和 s.dX 从 k = 2 开始，可用 `[..., 1:]` 去掉第一个值",
)
NO_SUCH_COLUMN = Text(
    "{source} has no column '{column}', which `neutral` names", zh="{source} 没有 `neutral` 中的列 '{column}'"
)
FUNCTIONS = {"predict": "horizon", "state_interval": "horizon", "undo": "path"}


class ContractError(FitError):
    """A stage gave back something that its kind does not allow. Unlike a refusal, its author must mend it."""


def reason_for(error: Exception) -> str:
    """What to record for a series when a stage raises. An unexpected exception is also logged, for `--debug`."""
    if isinstance(error, FitError) and error.args and isinstance(error.args[0], str):
        return error.args[0]
    kind, place = type(error).__name__, _place(error)
    logging.getLogger("greychain").debug(PLACED.format(what=kind, **place) if place else kind, exc_info=error)
    return PLACED.format(what=f"{kind}: {error}", **place) if place else f"{kind}: {error}"


def returned(result: Any, kind: type[Result], name: str, method: str) -> Result:
    if not isinstance(result, kind):
        found = "nothing" if result is None else type(result).__name__
        raise ContractError(WRONG_TYPE.format(source=f"{name}.{method}", found=found, wanted=kind.__name__))
    return result


def check_functions(result: Any, source: str) -> None:
    """A `Fit` or a `Transformed` must hold functions, not their values."""
    for part, argument in FUNCTIONS.items():
        held = getattr(result, part, callable)
        if not callable(held) and (held is not None or part != "state_interval"):
            found = type(held).__name__
            raise ContractError(NOT_A_FUNCTION.format(source=source, part=part, argument=argument, found=found))


def misshapen(source: str, values: Any, wanted: tuple[int, ...]) -> ContractError:
    if not isinstance(values, np.ndarray):
        return ContractError(WRONG_TYPE.format(source=source, found=type(values).__name__, wanted="ndarray"))
    if values.ndim == len(wanted) and values.shape[:-1] == wanted[:-1]:
        return ContractError(WRONG_COUNT.format(source=source, found=values.shape[-1], wanted=wanted[-1]))
    return ContractError(WRONG_SHAPE.format(source=source, found=values.shape, wanted=wanted))


def check_design(source: str, design: Any, series: int, neutral: Mapping[str, float]) -> None:
    """Raises if `design` is why an estimate went wrong. It is too slow to call before that."""
    columns, target = design if isinstance(design, tuple | list) and len(design) == 2 else (None, None)
    if not (isinstance(columns, Mapping) and columns and isinstance(target, np.ndarray)):
        raise ContractError(NOT_A_DESIGN.format(source=source))
    if target.shape[:-1] != (series,):
        raise misshapen(f"{source}: the target", target, (series, *target.shape[-1:]))
    for name in neutral:
        if name not in columns:
            raise ContractError(NO_SUCH_COLUMN.format(source=source, column=name))
    for name, column in columns.items():
        shape, wanted = np.shape(column), target.shape[-1]
        if shape and shape[-1] not in (1, wanted):
            what = UNEQUAL.format(source=source, column=name, found=shape[-1], wanted=wanted)
            shifted = source.endswith(".design") and abs(shape[-1] - wanted) == 1
            raise ContractError(OFF_BY_ONE.format(what=what) if shifted else what)
        if shape[:-1] not in ((), (1,), (series,)):
            raise misshapen(f"{source}: column '{name}'", np.asarray(column), target.shape)


def _place(error: Exception) -> dict[str, Any]:
    """The innermost frame in a package that defines stages. No folder, so that every machine says the same."""
    own = _packages_below(Stage) - {"greychain"}
    for frame, line in reversed(list(traceback.walk_tb(error.__traceback__))):
        if frame.f_globals.get("__name__", "").partition(".")[0] in own:
            file = PureWindowsPath(frame.f_code.co_filename).name  # it splits at either slash
            return {"file": file, "line": line, "function": frame.f_code.co_qualname.replace(".<locals>", "")}
    return {}


def _packages_below(stage: type) -> set[str]:
    return {stage.__module__.partition(".")[0]}.union(*map(_packages_below, stage.__subclasses__()))
