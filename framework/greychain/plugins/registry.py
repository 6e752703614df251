"""Every known stage and recipe, by kind and name."""

from __future__ import annotations

import threading
import warnings
from collections.abc import Iterable, Mapping
from importlib.metadata import entry_points
from typing import Any, TypeVar

from greychain.errors import ConfigError, suggestion
from greychain.plugins.hooks import GROUP
from greychain.plugins.loading import RECIPE, Entry, entries_of, stage_entry

StageClass = TypeVar("StageClass", bound=type)


class PluginWarning(UserWarning):
    """A plugin could not be loaded, or two claim one name."""


class Registry:
    def __init__(self) -> None:
        self._claims: dict[tuple[str, str], list[Entry]] = {}
        self.problems: list[str] = []
        self.discovered = False
        self.lock = threading.RLock()

    def discover(self) -> None:
        """Load every installed plugin. Pluggy's own loader would stop at a broken one, and drop a repeated name."""
        for point in sorted(entry_points(group=GROUP), key=lambda point: point.value):
            owner = f"{point.dist.name} {point.dist.version}" if point.dist else point.name
            try:
                self.add(entries_of(point.load(), owner))
            except (Exception, SystemExit) as error:
                cause = str(error) if isinstance(error, ConfigError) else f"{type(error).__name__}: {error}"
                self.problems.append(f"plugin '{point.name}' ({owner}, {point.value}) was not loaded: {cause}")

    def add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            claims = self._claims.setdefault(_key(entry.kind, entry.name), [])
            claims[:] = [claim for claim in claims if not _same_source(claim, entry)] + [entry]
            if len(claims) > 1:
                self.problems.append(_clash(claims))

    def entries(self) -> list[Entry]:
        """Everything registered, by kind and name. A disputed name appears once for each owner."""
        every = (entry for claims in self._claims.values() for entry in claims)
        return sorted(every, key=lambda entry: (entry.kind, entry.name, entry.owner))

    def find(self, kind: str, name: str) -> Entry | None:
        claims = self._claims.get(_key(kind, name))
        if claims and len(claims) > 1:
            raise ConfigError(_clash(claims))
        return claims[0] if claims and claims[0].kind == kind else None

    def stage(self, kind: str, name: str) -> type:
        if entry := self.find(kind, name):
            found: type = entry.item
            return found
        if others := [entry.kind for entry in self.entries() if entry.name == name]:
            raise ConfigError(f"'{name}' is of the kind {others[0]}, and the kind {kind} is needed here")
        known = [known for group, known in self._claims if group == kind]
        broken = " A plugin was not loaded: see `greychain plugins list`." if self.problems else ""
        raise ConfigError(f"unknown {'model' if kind == 'base' else kind} '{name}'. {suggestion(name, known)}{broken}")

    def recipe(self, name: str) -> Mapping[str, Any] | None:
        entry = self.find(RECIPE, name)
        return entry.item if entry else None


_registry = Registry()


def registry() -> Registry:
    """The process's registry, filled on first use."""
    with _registry.lock:
        if not _registry.discovered:
            _registry.discovered = True  # first, because a plugin may parse a chain while it loads
            _registry.discover()
            for problem in _registry.problems:
                warnings.warn(problem, PluginWarning, stacklevel=2)
    return _registry


def register(stage: StageClass) -> StageClass:
    """Make a stage class usable by name in this process, as in a notebook. Also works as a decorator."""
    add([stage_entry(stage, stage.__module__)])
    return stage


def add(entries: Iterable[Entry]) -> None:
    """Register entries that no installed package declares, and warn of any name that they dispute."""
    known = len(registry().problems)
    _registry.add(entries)
    for problem in _registry.problems[known:]:
        warnings.warn(problem, PluginWarning, stacklevel=3)


def _key(kind: str, name: str) -> tuple[str, str]:
    """A model is named by a base or by a recipe, so those two share their names."""
    return ("base" if kind == RECIPE else kind, name)


def _same_source(old: Entry, new: Entry) -> bool:
    """A notebook cell that is run again replaces its class."""
    if old.item is new.item:
        return True
    names = [(getattr(e.item, "__module__", ""), getattr(e.item, "__qualname__", e.kind)) for e in (old, new)]
    return old.owner == new.owner and names[0] == names[1]


def _clash(claims: list[Entry]) -> str:
    owners = " and ".join(claim.owner for claim in claims)
    return f"the {claims[0].kind} name '{claims[0].name}' is claimed by {owners}: uninstall one, or rename its stage"
