"""Every known stage and recipe, by kind and name."""

from __future__ import annotations

import sys
import threading
import warnings
from collections.abc import Iterable, Mapping
from contextlib import redirect_stdout
from importlib.metadata import EntryPoint, entry_points
from typing import Any, TypeVar

from greychain.basics.errors import ConfigError, suggestion
from greychain.registry.hooks import GROUP
from greychain.registry.loading import RECIPE, Entry, cause_of, entries_of, stage_entry

StageClass = TypeVar("StageClass", bound=type)


class PluginWarning(UserWarning):
    """A plugin could not be loaded, or two claim one name."""


class Registry:
    def __init__(self) -> None:
        self._claims: dict[tuple[str, str], list[Entry]] = {}
        self.problems: list[str] = []
        self.lock = threading.RLock()
        self._waiting: list[EntryPoint] | None = None

    def discover(self) -> list[str]:
        """Load the installed plugins that are not loaded yet, and return what went wrong.

        Pluggy's own loader would stop at a broken plugin, and drop a repeated entry-point name.
        """
        if self._waiting is None:
            self._waiting = sorted(entry_points(group=GROUP), key=lambda point: (not _is_built_in(point), point.value))
        # Taken off the list first, because a plugin may parse a chain while it loads.
        points, self._waiting, known = self._waiting, [], len(self.problems)
        unfinished = []
        for point in points:
            if _is_being_imported(point):
                unfinished.append(point)
            else:
                self._load(point)
        self._waiting = unfinished
        return self.problems[known:]

    def _load(self, point: EntryPoint) -> None:
        metadata = point.dist.metadata if point.dist else None
        owner = f"{metadata['Name']} {metadata['Version']}" if metadata else point.name
        try:
            with redirect_stdout(sys.stderr):  # standard output may be JSON
                entries = entries_of(point.load(), owner)
            for entry in [] if _is_built_in(point) else entries:
                if entry.kind != RECIPE:
                    entry.item.model_rebuild()  # an option with a broken type must not fail other plugins' users
            self.add(entries)
        except (Exception, SystemExit) as error:
            cause = cause_of(error)
            self.problems.append(f"plugin '{point.name}' of {owner} (module {point.value}) was not loaded: {cause}")

    def add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            claims = self._claims.setdefault(_key(entry.kind, entry.name), [])
            claims[:] = [claim for claim in claims if claim.item is not entry.item] + [entry]
            if len(claims) > 1:
                self.problems.append(_clash(claims))

    def replace(self, entry: Entry) -> None:
        """Take the place of the same owner's earlier claim. A notebook cannot uninstall, so a dispute raises."""
        key = _key(entry.kind, entry.name)
        claims = self._claims.get(key, [])
        if others := [claim for claim in claims if claim.owner != entry.owner and claim.item is not entry.item]:
            raise ConfigError(_clash([*others, entry], "give yours another `name`"))
        self._claims[key] = [entry]

    def forget(self, *owners: str) -> None:
        kept = {key: [one for one in claims if one.owner not in owners] for key, claims in self._claims.items()}
        self._claims = {key: claims for key, claims in kept.items() if claims}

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
        for problem in _registry.discover():
            warnings.warn(problem, PluginWarning, stacklevel=2)
    return _registry


def register(stage: StageClass) -> StageClass:
    """Make a stage class usable by name in this process, as in a notebook. Also works as a decorator.

    It replaces a class that the same notebook or module registered under that name. Anyone else's name is refused.
    """
    registry().replace(stage_entry(stage, getattr(stage, "__module__", "")))
    return stage


def _is_built_in(point: EntryPoint) -> bool:
    """These load first, so that other plugins can build on them."""
    return point.name == "builtin"


def _is_being_imported(point: EntryPoint) -> bool:
    """Imported by its user, a plugin may ask for the registry before it has defined its hooks."""
    module = sys.modules.get(point.value.partition(":")[0])
    return bool(getattr(getattr(module, "__spec__", None), "_initializing", False))


def _key(kind: str, name: str) -> tuple[str, str]:
    """A model is named by a base or by a recipe, so those two share their names."""
    return ("base" if kind == RECIPE else kind, name)


def _clash(claims: list[Entry], remedy: str = "uninstall one, or rename its stage") -> str:
    owners = " and ".join(claim.owner for claim in claims)
    return f"the {claims[0].kind} name '{claims[0].name}' is claimed by {owners}: {remedy}"
