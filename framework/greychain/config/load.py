"""From a file or a mapping to a validated experiment."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from greychain.config.experiment import Experiment


def load_experiment(
    source: str | os.PathLike[str] | Mapping[str, Any],
    overrides: Sequence[str] | Mapping[str, Any] = (),
    *,
    allow_local_plugins: bool = False,
    needs_data: bool = True,
) -> Experiment:
    """Paths in the experiment come back absolute. Without `needs_data`, `data` may name neither a path nor values."""
    if isinstance(source, Mapping):
        return Experiment.parse(source)
    raw = yaml.safe_load(Path(source).read_bytes())
    if "path" in raw["data"]:
        raw["data"]["path"] = str(Path(source).parent / raw["data"]["path"])
    return Experiment.parse(raw)
