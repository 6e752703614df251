"""A lone model that is given by name is built once, so that a loop of forecasts does not build `auto` each time."""

from __future__ import annotations

from contextlib import suppress
from operator import is_
from typing import Any

from greychain.basics.errors import ConfigError
from greychain.chain.chain import Chain
from greychain.registry.loading import Entry
from greychain.registry.names import BuiltIn
from greychain.registry.registry import registry

_built: dict[tuple[type, str], tuple[list[Entry], Chain]] = {}


def with_built_model(config: dict[str, Any]) -> dict[str, Any]:
    """Any other config, and one whose model is at fault, comes back as it is."""
    if isinstance(models := config.get("models"), dict) and len(models) == 1:
        [(label, name)] = models.items()
        if type(name) in (str, BuiltIn):
            with suppress(ConfigError):
                return config | {"models": {label: _chain(name)}}
    return config


def _chain(name: str) -> Chain:
    key, entries = (type(name), name), registry().entries()
    then = _built[key][0] if key in _built else []
    if len(then) != len(entries) or not all(map(is_, then, entries)):
        _built[key] = entries, Chain.parse(name)
    return _built[key][1]
