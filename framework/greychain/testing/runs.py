"""Running a stage on the samples, once, for all the rules to look at."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from greychain.basics.errors import FitError
from greychain.basics.text import message_of
from greychain.stages.auto import open_options, with_options
from greychain.stages.batch import Array
from greychain.stages.grey import GreyModel
from greychain.stages.mistakes import ContractError
from greychain.testing.calls import CALLERS, Call
from greychain.testing.samples import Sample, samples
from greychain.testing.stating import ON_SAMPLE

TOLERANCE = 1e-7  # of a series' largest result


@dataclass(frozen=True)
class Run:
    """One call on one sample."""

    sample: Sample
    call: Call
    crash: Exception | None
    """An exception other than a refusal, even one that `per_series` caught."""
    refusal: str
    accepted: NDArray[np.bool_]

    @classmethod
    def of(cls, stage: Any, sample: Sample) -> Run:
        call = Call(sample.history())
        caller = next(caller for kind, caller in CALLERS.items() if isinstance(stage, kind))
        log, raised = call.history._log, None
        try:
            with np.errstate(all="ignore"):
                caller(_settled(stage, len(call.history)), call)
        except Exception as error:
            raised = error
        crashes = [error for error in (log.cause, raised) if error and not _is_refusal(error)]
        refusal = next(iter(log.failures.values()), message_of(raised) if raised else "")
        return cls(sample, call, next(iter(crashes), None), refusal, ~call.history.rejected & (raised is None))

    @property
    def sound(self) -> bool:
        """Whether there are results that can be compared."""
        return bool(self.accepted.any()) and not self.call.misshapen()

    def __getitem__(self, output: str) -> Array:
        """An output, for the series that the stage accepted."""
        return self.call.outputs[output][self.accepted]

    @property
    def given(self) -> Array:
        """The series as the stage was given them, for those that it accepted."""
        return self.call.inputs[0][2][self.accepted]

    def says(self, problem: str) -> str:
        return ON_SAMPLE.format(sample=self.sample.label, problem=problem)


class Subject:
    """A stage or a chain under test."""

    def __init__(self, stage: Any) -> None:
        self.stage = stage

    @cached_property
    def batches(self) -> list[Run]:
        return [Run.of(self.stage, sample) for sample in samples(uneven=getattr(self.stage, "uneven", False))]

    @cached_property
    def singles(self) -> list[tuple[Run, int, Run]]:
        """A batch, one of its rows, and that series run alone."""
        return [
            (batch, row, Run.of(self.stage, batch.sample.only(row)))
            for batch in self.batches
            if len(batch.accepted) > 1
            for row in (0, len(batch.accepted) - 1)
        ]

    @property
    def runs(self) -> list[Run]:
        return [*self.batches, *(single for _, _, single in self.singles)]

    @property
    def sound_runs(self) -> list[Run]:
        return [run for run in self.runs if run.sound]


def alike(one: Array, other: Array) -> bool:
    """Equal but for rounding, row by row. NaN equals NaN: it is another rule's concern."""
    if one.shape != other.shape:
        return False
    size = np.abs(np.where(np.isfinite(other), other, 0.0)).reshape(len(other), -1).max(axis=1, initial=0.0)
    margin = TOLERANCE * size.reshape(-1, *[1] * (other.ndim - 1))
    return bool(np.isclose(one, other, rtol=0, atol=margin, equal_nan=True).all())


def _is_refusal(error: Exception) -> bool:
    return isinstance(error, FitError) and not isinstance(error, ContractError)


def _settled(stage: Any, count: int) -> Any:
    """Only a grey model sees `auto`. Any other stage is handed a value a series."""
    values = {}
    for path, span in open_options(stage, leaving=(GreyModel,)).items():
        value = span.low + 0.4 * (span.high - span.low)
        values[path] = np.full((count, 1), round(value) if span.whole else value)
    return with_options(stage, values)
