"""`run.json`: what a run was given and what it ran on, so that it can be repeated."""

from __future__ import annotations

import platform
from collections.abc import Mapping
from dataclasses import dataclass, replace
from importlib import metadata
from pathlib import Path
from typing import Any

from greychain.basics.errors import ConfigError
from greychain.basics.text import Caution, Text
from greychain.config.experiment import Experiment
from greychain.config.files import RECORD_FORMAT
from greychain.evaluation.findings import Run
from greychain.output.digests import digest_of_parts, file_digest, panel_digest
from greychain.output.stored_panel import restored, stored
from greychain.panel.panel import Panel
from greychain.reading.read import parquet_parts
from greychain.reading.spec import DataSpec
from greychain.registry.registry import registry

MOST_RECORDED_VALUES = 2_000_000
LIBRARIES = ("greychain", "numpy", "pandas", "scipy", "statsmodels", "cvxpy", "highspy", "pywavelets")

DATA_CHANGED = Caution(
    "The data have changed since this run was recorded, so the results may differ",
    zh="数据在该次运行记录之后已有变动，结果可能不同",
)
ALREADY_READ = Text(
    "{keys} cannot be changed, as this run.json holds its data already read: also set data.path to the original file, "
    "or run the forecast again",
    zh="{keys} 不能更改，因为此 run.json 保存的是已读取的数据：请同时把 data.path 设为原始文件，或重新预测",
)
VERSIONS_CHANGED = Text(
    "This run was recorded with other versions, so the results may differ: {changes}",
    zh="该次运行记录时所用的版本不同，结果可能不同：{changes}",
)


@dataclass(frozen=True)
class Provenance:
    inputs: tuple[Path, ...]
    """The files that were read, which a save must not replace."""
    experiment: Experiment
    plugins: dict[str, str]
    """The owner of each stage in use, and the hash of each local plugin file."""
    digest: str | None = None
    """Of the data file, taken when it was read."""
    panel: Panel | None = None
    """The data, where no file holds them."""

    @classmethod
    def of(cls, experiment: Experiment, config_file: Path | None) -> Provenance:
        inputs = (config_file, experiment.data.path, *experiment.plugins)
        owners = dict(sorted(registry().owners(experiment.stages()).items()))
        files = {Path(path).name: f"sha256 {file_digest(Path(path))}" for path in experiment.plugins}
        return cls(tuple(Path(path).absolute() for path in inputs if path), experiment, owners | files)

    def with_data(self, experiment: Experiment, panel: Panel) -> Provenance:
        path = Path(experiment.data.path or "-")
        if experiment.data.path in (None, "-") or not (path.is_file() or path.is_dir()):
            return replace(self, panel=panel)
        return replace(
            self, digest=digest_of_parts(map(file_digest, parquet_parts(path))) if path.is_dir() else file_digest(path)
        )

    def changes_since(self, recorded: Mapping[str, Any] | None) -> list[str]:
        if recorded is None:
            return []
        notes: list[str] = [] if _section(recorded, "data").get("sha256") == self._data_digest() else [DATA_CHANGED]
        then, now = {**_section(recorded, "versions"), **_section(recorded, "plugins")}, _versions() | self.plugins
        changes = dict.fromkeys(
            f"{name} {then[name]} -> {now[name]}" if name in LIBRARIES else f"{then[name]} -> {now[name]}"
            for name in now
            if name != "python" and then.get(name, now[name]) != now[name]
        )
        return [*notes, VERSIONS_CHANGED.format(changes=", ".join(changes))] if changes else notes

    def record(self, run: Run, files: Mapping[str, str]) -> dict[str, Any]:
        data: dict[str, Any] = {"sha256": self._data_digest(), "series": run.summary.series}
        if self.panel and run.experiment.data.values is None and len(self.panel.values) <= MOST_RECORDED_VALUES:
            data["panel"] = {**stored(self.panel), "read_with": _reading_keys(run.experiment.data)}
        versions = _versions()
        return {
            "format": RECORD_FORMAT,
            "greychain": versions["greychain"],
            "config": run.experiment.to_config(),
            "versions": versions,
            "plugins": self.plugins,
            "notes": run.notes,
            "files": files,
            "data": data,
            **({} if run.previous_record is None else {"previous": run.previous_record}),
        }

    def _data_digest(self) -> str | None:
        return panel_digest(self.panel) if self.panel else self.digest


def recorded_panel(recorded: Mapping[str, Any]) -> Panel | None:
    """The data that `run.json` holds when they came from Python or standard input."""
    content = _section(recorded, "data").get("panel")
    return None if content is None else restored(content)


def require_same_reading(recorded: Mapping[str, Any], experiment: Experiment) -> None:
    """Recorded data have been read already, so a key that says how to read them would do nothing."""
    then = _reading_keys(DataSpec()) | dict(_section(_section(_section(recorded, "data"), "panel"), "read_with"))
    if changed := [f"data.{key}" for key, value in _reading_keys(experiment.data).items() if then[key] != value]:
        raise ConfigError(ALREADY_READ.format(keys=", ".join(changed)))


def _reading_keys(data: DataSpec) -> dict[str, Any]:
    return data.model_dump(mode="json", exclude={"path", "values", "gaps"})


def _section(recorded: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    section = recorded.get(key)
    return section if isinstance(section, Mapping) else {}


def _versions() -> dict[str, str]:
    found = {name: next(iter(metadata.distributions(name=name)), None) for name in LIBRARIES}
    return {**{name: one.version for name, one in found.items() if one}, "python": platform.python_version()}
