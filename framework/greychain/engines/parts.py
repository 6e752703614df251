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
from greychain.basics.text import Text
from greychain.config.experiment import Experiment
from greychain.engines.chunks import evaluate_chunks
from greychain.engines.engine import Engine, InProcess, Progress
from greychain.evaluation.chunk import Summary
from greychain.evaluation.findings import TABLES
from greychain.evaluation.tables import table_of
from greychain.output.digests import digest_of_parts, file_digest
from greychain.output.tables import write_parquet
from greychain.panel.panel import Panel
from greychain.reading.names import folded
from greychain.reading.read import parquet_parts, read_panel
from greychain.reading.spec import DataSpec

_SELECTS = Text("`select` names series of the whole folder", zh="`select` 指的是整个文件夹中的序列")
_NO_ROWS = Text("it has no rows", zh="其中没有数据行")
_UNREADABLE = Text("a part cannot be read by itself: {error}", zh="有分区无法单独读取：{error}")
_SPREAD = Text(
    "some series are spread over several parts. Partition by series to avoid this",
    zh="有些序列分散在多个分区中。按序列分区即可避免",
)
_HOLIDAYS = Text(
    "only some parts are in Chinese. Set `holidays` to avoid this", zh="只有部分分区是中文。设置 `holidays` 即可避免"
)
_CHANGED = Text(
    "{file} is not as this run left it, and the result is read from it: run the experiment again",
    zh="{file} 在本次运行之后已被改动，而结果须从中读取：请重新运行",
)
_UNSHARED = Text(
    "a worker cannot see {folder}: put the output on storage that all workers share",
    zh="有工作进程无法访问 {folder}：请把输出放在所有工作进程共享的存储上",
)


class PartsDoNotStandAlone(Exception):
    """The folder must be read as one table. The message says why."""


@dataclass(frozen=True)
class Survey:
    names: NDArray[np.uint64]
    """Hashed, so that those of the whole panel fit on one machine. `north` and `North` have one hash."""
    holidays: str | None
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
        raise DataError(_CHANGED.format(file=files[-1]))


def _stamp(file: Path) -> tuple[int, int] | None:
    return (file.stat().st_size, file.stat().st_mtime_ns) if file.exists() else None


def evaluate_parts(
    experiment: Experiment, engine: Engine, folders: Sequence[Path], progress: Progress | None
) -> tuple[list[WrittenPart], list[str], str]:
    """The parts, the notes on reading them, and the folder's hash. Results go to the first of `folders`."""
    files = parquet_parts(str(experiment.data.path))
    sources = [file for file in files if not _is_empty(file)]
    if experiment.data.select or not sources:
        raise PartsDoNotStandAlone(_SELECTS if sources else _NO_ROWS)
    try:
        surveys = list(engine.map(_survey, experiment, sources))
    except DataError as error:
        raise PartsDoNotStandAlone(_UNREADABLE.format(error=error)) from None
    names = np.concatenate([survey.names for survey in surveys])
    if len(np.unique(names)) < len(names):
        raise PartsDoNotStandAlone(_SPREAD)
    if len({survey.holidays for survey in surveys}) > 1:
        raise PartsDoNotStandAlone(_HOLIDAYS)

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
    names = np.unique(pd.util.hash_array(np.array(list(map(folded, panel.names)), dtype=object)))
    return Survey(names, panel.holidays, panel.notes, file_digest(source))


def _evaluate(experiment: Experiment, job: tuple[Path, Path, int]) -> Summary:
    source, folder, index = job
    if not folder.is_dir():
        raise ConfigError(_UNSHARED.format(folder=folder.parent))
    chunks = evaluate_chunks(experiment, read_panel(experiment.data, source), InProcess(), None, None)
    for name in TABLES:
        write_parquet((table_of(chunk, experiment, name) for chunk in chunks), _result_file(folder, name, index))
    return Summary.of(chunk.summary for chunk in chunks)


def _result_file(folder: Path, name: str, index: int) -> Path:
    return folder / name / f"part-{index:05}.parquet"
