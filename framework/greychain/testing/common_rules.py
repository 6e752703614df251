"""The rules for every kind. A rule's docstring states it, and it yields each way in which it is broken."""

from __future__ import annotations

import json
import pickle
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from greychain.chain.chain import Chain
from greychain.stages.fit import details_of
from greychain.stages.mistakes import reason_for
from greychain.stages.scores import Metric
from greychain.testing.runs import Run, Subject, alike
from greychain.testing.samples import SHORT


def summary(subject: Subject) -> Iterator[str]:
    """It has a one-line summary: a stage's docstring starts with it, and a recipe has the key `summary`."""
    stage = subject.stage
    if not (stage.summary if isinstance(stage, Chain) else stage.summary()):
        yield "it has none"


def options(subject: Subject) -> Iterator[str]:
    """Its options can be written to an experiment file and read back, and have a JSON Schema."""
    stage = subject.stage
    written = json.loads(json.dumps(stage.to_config()))
    written.pop("use", None)
    if type(stage).parse(written) != stage:
        yield f"{written} is read back as other options"
    type(stage).model_json_schema()


def picklable(subject: Subject) -> Iterator[str]:
    """It can be pickled, to reach worker processes: define the class at the top level of a module."""
    if pickle.loads(pickle.dumps(subject.stage)).to_config() != subject.stage.to_config():
        yield "the copy has other options"


def runs(subject: Subject) -> Iterator[str]:
    """It works on ordinary series, and turns others down with `reject`, `require` or `gc.FitError`, not a crash."""
    for run in subject.runs:
        if run.crash:
            yield run.says(reason_for(run.crash))
    if not any(run.accepted.any() for run in subject.runs if run.sample.ordinary):
        yield f"it turned down every ordinary sample: {subject.runs[0].refusal}"


def shapes(subject: Subject) -> Iterator[str]:
    """Each result has its kind's shape, with a row a series."""
    for run in subject.runs:
        for name in run.call.misshapen():
            yield run.says(f"`{name}` has shape {run.call.outputs[name].shape}, not {run.call.shapes[name]}")


def finite(subject: Subject) -> Iterator[str]:
    """Results are finite for each series that it does not reject. Only the first `skip` fitted values may be NaN."""
    for run in subject.sound_runs:
        for name in run.call.outputs:
            values = run[name][:, run.call.skip :] if name == "fitted" else run[name]
            undefined = np.isnan(values) & isinstance(subject.stage, Metric) & (not run.sample.ordinary)
            if (bad := values[~np.isfinite(values) & ~undefined]).size:
                yield run.says(f"`{name}` holds {bad[0]}")


def input_unchanged(subject: Subject) -> Iterator[str]:
    """It leaves its input as it was: copy an array before writing to it."""
    for run in subject.runs:
        for name, now, before in run.call.inputs:
            if not np.array_equal(now, before, equal_nan=True):
                yield run.says(f"it changed `{name}`")


def repeatable(subject: Subject) -> Iterator[str]:
    """The same input gives the same result: seed any random numbers, and keep no state between calls."""
    for run in subject.sound_runs[:1]:
        rerun = Run.of(subject.stage, run.sample)
        if (rerun.accepted != run.accepted).any():
            yield run.says(f"a series was accepted once and failed once: {rerun.crash or rerun.refusal}")
        for name in run.call.outputs:
            if not np.array_equal(run[name], rerun[name], equal_nan=True):
                yield run.says(f"`{name}` came out differently")
    first, again = f"predict({SHORT})", f"predict({SHORT}) again"
    for run in subject.sound_runs:
        if again in run.call.outputs and not np.array_equal(run[first], run[again], equal_nan=True):
            yield run.says(f"a second `{first}` on one fit came out differently")


def batch_equals_single(subject: Subject) -> Iterator[str]:
    """A series gets the same result alone as in a batch: reduce along the last axis only, or use `gc.per_series`."""
    for batch, row, single in subject.singles:
        if batch.sound and batch.accepted[row] != single.accepted[0] and not single.crash:
            yield single.says("it is turned down in only one of the two")
        elif batch.sound and single.sound:
            for name in single.call.outputs:
                among, alone = _without_padding(batch, name, row), _without_padding(single, name, 0)
                start = max(batch.call.skip, single.call.skip) if name == "fitted" else 0
                if among is None or not alike(among[:, start:], alone[:, start:]):
                    yield single.says(f"`{name}` is not what it is in the batch")


def details(subject: Subject) -> Iterator[str]:
    """Details are a series' own: in a mapping every array has a row a series, and a function takes the row."""
    for batch, row, single in subject.singles:
        if batch.sound and single.sound and batch.accepted[row]:
            with np.errstate(all="ignore"):
                among, alone = details_of(batch.call.details, row), details_of(single.call.details, 0)
            for key in among.keys() | alone.keys():
                if not _same_detail(among.get(key), alone.get(key)):
                    yield single.says(f"'{key}' is {alone.get(key)!r:.80}, but {among.get(key)!r:.80} in the batch")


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
