"""What a caller asked to run, from a config or from data and a few arguments."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from greychain.config.experiment import Experiment
from greychain.config.load import load_experiment, recorded_run
from greychain.config.overrides import Overrides, read_overrides
from greychain.output.record import recorded_panel, require_same_reading
from greychain.reading.spec import DataSpec
from greychain.registry.names import PREFIX
from greychain.stages.stage import Spec, Stage


@dataclass(frozen=True)
class Request:
    experiment: Experiment
    source: Any = None
    """The data, where the experiment does not say where they are: a Python object, or a recorded panel."""
    config_file: Path | None = None
    recorded: Mapping[str, Any] | None = None
    """The `run.json` that is being repeated."""

    @classmethod
    def of_config(cls, config: Any, overrides: Overrides, allow_local_plugins: bool) -> Request:
        file = Path(config) if isinstance(config, str | os.PathLike) else None
        recorded = recorded_run(file) if file else None
        panel = recorded_panel(recorded) if recorded else None
        experiment = load_experiment(
            config, overrides, allow_local_plugins=allow_local_plugins, needs_data=panel is None
        )
        if experiment.data.path not in (None, "-") or experiment.data.values is not None:
            panel = None
        if recorded and panel:
            require_same_reading(recorded, experiment)
        if recorded and any(edit.key in ("plan", "plan.previous") for edit in read_overrides(overrides, [])):
            recorded = {**recorded, "previous": None}  # what it holds is from another folder
        return cls(experiment, panel, file, recorded)

    @classmethod
    def of_data(
        cls,
        data: Any,
        keys: Mapping[str, Any],
        model: Any,
        horizon: Any,
        levels: Any,
        overrides: Overrides,
        plan: Any = None,
    ) -> Request:
        is_file = isinstance(data, str | os.PathLike)
        forecast = {key: value for key, value in (("horizon", horizon), ("levels", levels)) if value is not None}
        config = {"data": {**keys, "path": data} if is_file else keys, "models": _named(model), "forecast": forecast}
        config |= {} if plan is None else {"plan": plan}
        return cls(load_experiment(config, overrides, needs_data=is_file), None if is_file else data)


def data_spec(keys: Mapping[str, Any]) -> DataSpec:
    return _DataAlone.parse({"data": keys}).data


class _DataAlone(Spec):
    data: DataSpec


def _named(model: Any) -> Mapping[str, Any]:
    if isinstance(model, Mapping) and "base" not in model and "use" not in model:
        return model
    named: dict[str, Any] = {}
    for chain in model if isinstance(model, list | tuple) else [model]:
        if chain not in named.values():
            name = _name_of(chain)
            named[f"{name}_{len(named) + 1}" if name in named else name] = chain
    return named


def _name_of(chain: Any) -> str:
    if isinstance(chain, Mapping):
        return _name_of(chain.get("use") or chain.get("base"))
    if isinstance(chain, str | Stage):
        return chain.removeprefix(PREFIX) if isinstance(chain, str) else chain.name
    return _name_of(chain.base) if hasattr(chain, "base") else "model"
