"""A partitioned Parquet folder: each worker reads its own parts and writes its own results."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from greychain.basics.errors import ConfigError, DataError
from greychain.config.experiment import Experiment
from greychain.engines.chunks import evaluate_chunks
from greychain.engines.engine import Engine, InProcess, Progress
from greychain.evaluation.chunk import Summary
from greychain.evaluation.findings import TABLES
from greychain.evaluation.tables import table_of
from greychain.output.digests import digest_of_parts, file_digest
from greychain.output.tables import write_parquet
from greychain.panel.panel import Panel
from greychain.reading.read import parquet_parts, read_panel
from greychain.reading.spec import DataSpec


class PartsDoNotStandAlone(Exception):
    """The folder must be read as one table. The message says why."""


@dataclass(frozen=True)
class Survey:
    names: NDArray[np.uint64]
    """Hashed, so that those of the whole panel fit on one machine."""
    notes: tuple[str, ...]
    digest: str


@dataclass(frozen=True)
class WrittenPart:
    summary: Summary
    spec: DataSpec
    source: Path
    index: int
    folders: Sequence[Path]
    """Where its results are while they are staged, and then for good."""
    stamps: dict[str, tuple[int, int] | None]
    """Of the source and of each table, so that a later run's files are never taken for this one's."""

    @cached_property
    def panel(self) -> Panel:
        return read_panel(self.spec, self._unchanged("source", [self.source]))

    def table(self, name: str) -> pd.DataFrame:
        return pd.read_parquet(
            self._unchanged(name, [_result_file(folder, name, self.index) for folder in self.folders])
        )

    def _unchanged(self, name: str, files: Sequence[Path]) -> Path:
        for file in files:
            if (stamp := _stamp(file)) and stamp == self.stamps[name]:
                return file
        raise DataError(
            f"{files[-1]} is not as this run left it, and the result is read from it: run the experiment again"
        )


def _stamp(file: Path) -> tuple[int, int] | None:
    return (file.stat().st_size, file.stat().st_mtime_ns) if file.exists() else None


def evaluate_parts(
    experiment: Experiment, engine: Engine, folders: Sequence[Path], progress: Progress | None
) -> tuple[list[WrittenPart], list[str], str]:
    """The parts, the notes on reading them, and the folder's hash. Results go to the first of `folders`."""
    files = parquet_parts(str(experiment.data.path))
    sources = [file for file in files if not _is_empty(file)]
    if experiment.data.select or not sources:
        raise PartsDoNotStandAlone("`select` names series of the whole folder" if sources else "it has no rows")
    try:
        surveys = list(engine.map(_survey, experiment, sources))
    except DataError as error:
        raise PartsDoNotStandAlone(f"a part cannot be read by itself: {error}") from None
    names = np.concatenate([survey.names for survey in surveys])
    if len(np.unique(names)) < len(names):
        raise PartsDoNotStandAlone("some series are spread over several parts. Partition by series to avoid this")

    folders = [folder.absolute() for folder in folders]
    for name in TABLES:
        (folders[0] / name).mkdir()
    parts: list[WrittenPart] = []
    jobs = [(source, folders[0], index) for index, source in enumerate(sources)]
    for index, summary in enumerate(engine.map(_evaluate, experiment, jobs)):
        stamps = {"source": _stamp(sources[index])} | {
            name: _stamp(_result_file(folders[0], name, index)) for name in TABLES
        }
        parts.append(WrittenPart(summary, experiment.data, sources[index], index, folders, stamps))
        if progress:
            progress(len(parts) / len(sources))
    notes = list(dict.fromkeys(note for survey in surveys for note in survey.notes))
    digests = {source: survey.digest for source, survey in zip(sources, surveys, strict=True)}
    return parts, notes, digest_of_parts(digests.get(file) or file_digest(file) for file in files)


def _is_empty(source: Path) -> bool:
    try:
        import pyarrow.parquet as pq

        return not pq.read_metadata(source).num_rows
    except (ImportError, ValueError, OSError):
        return False  # the reader says what is wrong


def _survey(experiment: Experiment, source: Path) -> Survey:
    panel = read_panel(experiment.data, source)
    return Survey(pd.util.hash_array(panel.names), panel.notes, file_digest(source))


def _evaluate(experiment: Experiment, job: tuple[Path, Path, int]) -> Summary:
    source, folder, index = job
    if not folder.is_dir():
        raise ConfigError(f"a worker cannot see {folder.parent}: put the output on storage that all workers share")
    chunks = evaluate_chunks(experiment, read_panel(experiment.data, source), InProcess(), None, None)
    for name in TABLES:
        write_parquet((table_of(chunk, experiment, name) for chunk in chunks), _result_file(folder, name, index))
    return Summary.of(chunk.summary for chunk in chunks)


def _result_file(folder: Path, name: str, index: int) -> Path:
    return folder / name / f"part-{index:05}.parquet"
