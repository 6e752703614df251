"""The rules for every kind. A rule's docstring states it, and it yields each way in which it is broken."""

from __future__ import annotations

import json
import pickle
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from greychain.basics.text import Text
from greychain.chain.chain import Chain
from greychain.stages.fit import details_of
from greychain.stages.mistakes import reason_for
from greychain.stages.scores import Metric
from greychain.testing.runs import Run, Subject, alike
from greychain.testing.samples import SHORT
from greychain.testing.stating import in_chinese

NO_SUMMARY = Text("it has none", zh="它没有简介")
READ_BACK = Text("{written} is read back as other options", zh="{written} 读回后成了另外的选项")
COPY_DIFFERS = Text("the copy has other options", zh="副本的选项不同")
REFUSES_ALL = Text("it turned down every ordinary sample: {reason}", zh="它拒绝了所有普通样本：{reason}")
MISSHAPEN = Text("`{name}` has shape {found}, not {wanted}", zh="`{name}` 的形状为 {found}，而不是 {wanted}")
HOLDS = Text("`{name}` holds {value}", zh="`{name}` 中含有 {value}")
CHANGED = Text("it changed `{name}`", zh="它改动了 `{name}`")
FICKLE = Text("a series was accepted once and failed once: {reason}", zh="同一序列一次被接受，一次却失败：{reason}")
DIFFERENT = Text("`{name}` came out differently", zh="`{name}` 两次的结果不同")
SECOND_DIFFERS = Text("a second `{first}` on one fit came out differently", zh="对同一次拟合再调用 `{first}`，结果不同")
REFUSED_ONCE = Text("it is turned down in only one of the two", zh="它只在单独或成批之一的情形下被拒绝")
NOT_AS_IN_BATCH = Text("`{name}` is not what it is in the batch", zh="`{name}` 与成批计算时不同")
DETAIL_DIFFERS = Text(
    "'{key}' is {alone!r:.80}, but {among!r:.80} in the batch",
    zh="“{key}”为 {alone!r:.80}，成批计算时却为 {among!r:.80}",
)


@in_chinese("它有一行简介：环节写在文档字符串的首行，配方写在 `summary` 键中。")
def summary(subject: Subject) -> Iterator[str]:
    """It has a one-line summary: a stage's docstring starts with it, and a recipe has the key `summary`."""
    stage = subject.stage
    if not (stage.summary if isinstance(stage, Chain) else stage.summary()):
        yield NO_SUMMARY


@in_chinese("它的选项能写入实验文件并原样读回，且有 JSON Schema。")
def options(subject: Subject) -> Iterator[str]:
    """Its options can be written to an experiment file and read back, and have a JSON Schema."""
    stage = subject.stage
    written = json.loads(json.dumps(stage.to_config()))
    written.pop("use", None)
    if type(stage).parse(written) != stage:
        yield READ_BACK.format(written=written)
    type(stage).model_json_schema()


@in_chinese("它能被 pickle，以便送到工作进程：请在模块顶层定义该类。")
def picklable(subject: Subject) -> Iterator[str]:
    """It can be pickled, to reach worker processes: define the class at the top level of a module."""
    if pickle.loads(pickle.dumps(subject.stage)).to_config() != subject.stage.to_config():
        yield COPY_DIFFERS


@in_chinese("它能处理普通序列；对其他序列应当用 `reject`、`require` 或 `gc.FitError` 拒绝，而不是崩溃。")
def runs(subject: Subject) -> Iterator[str]:
    """It works on ordinary series, and turns others down with `reject`, `require` or `gc.FitError`, not a crash."""
    for run in subject.runs:
        if run.crash:
            yield run.says(reason_for(run.crash))
    if not any(run.accepted.any() for run in subject.runs if run.sample.ordinary):
        yield REFUSES_ALL.format(reason=subject.runs[0].refusal)


@in_chinese("每项结果都具有该类别规定的形状，每个序列一行。")
def shapes(subject: Subject) -> Iterator[str]:
    """Each result has its kind's shape, with a row a series."""
    for run in subject.runs:
        for name in run.call.misshapen():
            yield run.says(
                MISSHAPEN.format(name=name, found=run.call.outputs[name].shape, wanted=run.call.shapes[name])
            )


@in_chinese("对未拒绝的序列，结果均为有限值。只有前 `skip` 个拟合值可以是 NaN。")
def finite(subject: Subject) -> Iterator[str]:
    """Results are finite for each series that it does not reject. Only the first `skip` fitted values may be NaN."""
    for run in subject.sound_runs:
        for name in run.call.outputs:
            values = run[name][:, run.call.skip :] if name == "fitted" else run[name]
            undefined = np.isnan(values) & isinstance(subject.stage, Metric) & (not run.sample.ordinary)
            if (bad := values[~np.isfinite(values) & ~undefined]).size:
                yield run.says(HOLDS.format(name=name, value=bad[0]))


@in_chinese("它不改动输入：写入数组之前请先复制。")
def input_unchanged(subject: Subject) -> Iterator[str]:
    """It leaves its input as it was: copy an array before writing to it."""
    for run in subject.runs:
        for name, now, before in run.call.inputs:
            if not np.array_equal(now, before, equal_nan=True):
                yield run.says(CHANGED.format(name=name))


@in_chinese("同样的输入得到同样的结果：随机数要设种子，调用之间不保留状态。")
def repeatable(subject: Subject) -> Iterator[str]:
    """The same input gives the same result: seed any random numbers, and keep no state between calls."""
    for run in subject.sound_runs[:1]:
        rerun = Run.of(subject.stage, run.sample)
        if (rerun.accepted != run.accepted).any():
            yield run.says(FICKLE.format(reason=rerun.crash or rerun.refusal))
        for name in run.call.outputs:
            if not np.array_equal(run[name], rerun[name], equal_nan=True):
                yield run.says(DIFFERENT.format(name=name))
    first, again = f"predict({SHORT})", f"predict({SHORT}) again"
    for run in subject.sound_runs:
        if again in run.call.outputs and not np.array_equal(run[first], run[again], equal_nan=True):
            yield run.says(SECOND_DIFFERS.format(first=first))


@in_chinese("一个序列单独计算与成批计算的结果相同：只沿最后一个轴归约，或使用 `gc.per_series`。")
def batch_equals_single(subject: Subject) -> Iterator[str]:
    """A series gets the same result alone as in a batch: reduce along the last axis only, or use `gc.per_series`."""
    for batch, row, single in subject.singles:
        if batch.sound and batch.accepted[row] != single.accepted[0] and not single.crash:
            yield single.says(REFUSED_ONCE)
        elif batch.sound and single.sound:
            for name in single.call.outputs:
                among, alone = _without_padding(batch, name, row), _without_padding(single, name, 0)
                start = max(batch.call.skip, single.call.skip) if name == "fitted" else 0
                if among is None or not alike(among[:, start:], alone[:, start:]):
                    yield single.says(NOT_AS_IN_BATCH.format(name=name))


@in_chinese("明细属于各个序列：映射中的每个数组都是每个序列一行，函数则以行号为参数。")
def details(subject: Subject) -> Iterator[str]:
    """Details are a series' own: in a mapping every array has a row a series, and a function takes the row."""
    for batch, row, single in subject.singles:
        if batch.sound and single.sound and batch.accepted[row]:
            with np.errstate(all="ignore"):
                among, alone = details_of(batch.call.details, row), details_of(single.call.details, 0)
            for key in among.keys() | alone.keys():
                if not _same_detail(among.get(key), alone.get(key)):
                    yield single.says(DETAIL_DIFFERS.format(key=key, alone=alone.get(key), among=among.get(key)))


def _without_padding(batch: Run, name: str, row: int) -> Any:
    """One row of an output, less the empty states that only pad it to the size of the others."""
    if (output := batch.call.outputs.get(name)) is None:
        return None
    padding = 0 if batch.call.states is None else batch.call.shapes["centres"][1] - batch.call.states[row]
    return output[row : row + 1, ..., : output.shape[-1] - padding]


def _same_detail(one: Any, other: Any) -> bool:
    if isinstance(one, Mapping) and isinstance(other, Mapping):
        return one.keys() == other.keys() and all(_same_detail(one[key], other[key]) for key in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(_same_detail, one, other))
    if isinstance(one, float) and isinstance(other, float):
        return bool(np.isclose(one, other, rtol=1e-6, atol=1e-9))
    return bool(one == other)
