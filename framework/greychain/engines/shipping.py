"""Sending an experiment to a worker, with the stages that only the sender has."""

from __future__ import annotations

import pickle
import uuid
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import cloudpickle

from greychain.basics.errors import ConfigError
from greychain.config.experiment import Experiment
from greychain.engines.engine import Done, Item
from greychain.registry import local
from greychain.registry.loading import Entry
from greychain.registry.registry import registry

_latest: dict[str, Experiment] = {}


@dataclass(frozen=True)
class NeededStage:
    kind: str
    name: str
    owner: str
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
        for path, source in self.sources.items():
            local.load_source(path, source)
        for stage in self.stages:
            _provide(stage)
        return Experiment.parse(self.config)


def _needed(stage: Any) -> NeededStage:
    entry = registry().find(stage.kind, stage.name)
    owner = entry.owner if entry else stage.__module__
    try:
        pickled = cloudpickle.dumps(stage)
    except Exception as error:
        raise ConfigError(
            f"the {stage.kind} '{stage.name}' cannot be sent to workers ({error}): put it in a plugin package or file"
        ) from error
    return NeededStage(stage.kind, stage.name, owner, stage.__module__ == "__main__", pickled)


def _provide(stage: NeededStage) -> None:
    entry = registry().find(stage.kind, stage.name)
    if entry and entry.owner != stage.owner:
        raise ConfigError(
            f"the {stage.kind} '{stage.name}' comes from {stage.owner} here and from {entry.owner} on a worker: "
            "install the same version everywhere"
        )
    if entry is None or stage.from_main:
        try:
            registry().replace(Entry(stage.kind, stage.name, stage.owner, pickle.loads(stage.pickled)))
        except (ImportError, AttributeError) as error:
            raise ConfigError(
                f"a worker lacks the {stage.kind} '{stage.name}' ({error}): install {stage.owner} on every worker"
            ) from None
