"""Sending an experiment to a worker, with the stages that only the sender has."""

from __future__ import annotations

import pickle
import uuid
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import cloudpickle

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.config.experiment import Experiment
from greychain.engines.engine import Done, Item
from greychain.registry import local
from greychain.registry.loading import Entry, kind_text
from greychain.registry.names import PREFIX, as_recorded, is_built_in
from greychain.registry.registry import registry

UNSENDABLE = Text(
    "the {kind} '{name}' cannot be sent to workers ({error}): put it in a plugin package or file",
    zh="{kind}“{name}”无法发送给工作进程（{error}）：请把它放入插件包或插件文件",
)
OTHER_OWNER = Text(
    "the {kind} '{name}' comes from {owner} here and from {other} on a worker: install the same version everywhere",
    zh="{kind}“{name}”在本机来自 {owner}，在工作进程中却来自 {other}：请在各处安装相同的版本",
)
LACKING = Text(
    "a worker lacks the {kind} '{name}' ({error}): install {owner} on every worker",
    zh="有工作进程缺少{kind}“{name}”（{error}）：请在每个工作进程的环境中安装 {owner}",
)

_latest: dict[str, Experiment] = {}
_borrowed = ExitStack()
"""Takes back the stages that the last run sent. A worker outlives runs, and the next may have them from elsewhere."""


@dataclass(frozen=True)
class NeededStage:
    kind: str
    name: str
    owner: str
    built_in: bool
    from_main: bool
    """Defined in a script or a notebook, where it may change between two runs."""
    pickled: bytes


@dataclass(frozen=True)
class Shipment:
    """Plain data, so that it unpickles on any worker and the worker can then say what it lacks."""

    token: str
    config: dict[str, Any]
    sources: dict[str, bytes]
    stages: tuple[NeededStage, ...]

    @classmethod
    def of(cls, experiment: Experiment) -> Shipment:
        config = experiment.to_config()
        config["data"]["values"] = None  # the chunks carry them
        config = as_recorded(config, registry().owners(experiment.stages()))  # a worker may have other plugins
        sources = {path: source for path, source in local.loaded().items() if path in experiment.plugins}
        classes = dict.fromkeys(type(stage) for stage in experiment.stages())
        return cls(uuid.uuid4().hex, config, sources, tuple(map(_needed, classes)))

    def run(self, task: Callable[[Experiment, Item], Done], item: Item) -> Done:
        """On the worker."""
        with registry().lock:
            if self.token not in _latest:
                _latest.clear()
                _latest[self.token] = self._unpack()
            experiment = _latest[self.token]
        return task(experiment, item)

    def _unpack(self) -> Experiment:
        _borrowed.close()
        for path, source in self.sources.items():
            if path not in local.loaded():
                _borrowed.callback(local.unload, path)
            local.load_source(path, source)
        for stage in self.stages:
            _provide(stage)
        return Experiment.parse(self.config)


def _needed(stage: Any) -> NeededStage:
    entry = registry().entry_of(stage)
    owner = entry.owner if entry else stage.__module__
    try:
        pickled = cloudpickle.dumps(stage)
    except Exception as error:
        raise ConfigError(UNSENDABLE.format(kind=kind_text(stage.kind), name=stage.name, error=error)) from error
    return NeededStage(stage.kind, stage.name, owner, is_built_in(stage), stage.__module__ == "__main__", pickled)


def _provide(stage: NeededStage) -> None:
    entry = registry().find(stage.kind, PREFIX * stage.built_in + stage.name)
    if entry and entry.built_in != stage.built_in:
        entry = None
    words = {"kind": kind_text(stage.kind), "name": stage.name, "owner": stage.owner}
    if entry and entry.owner != stage.owner:
        raise ConfigError(OTHER_OWNER.format(**words, other=entry.owner))
    if entry is None or stage.from_main:
        try:
            sent = Entry(stage.kind, stage.name, stage.owner, pickle.loads(stage.pickled))
        except (ImportError, AttributeError) as error:
            raise ConfigError(LACKING.format(**words, error=error)) from None
        registry().replace(sent)
        if entry is None:
            _borrowed.callback(registry().withdraw, sent)
