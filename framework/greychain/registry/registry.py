"""Every known stage and recipe, by kind and name."""

from __future__ import annotations

import sys
import threading
import warnings
from collections.abc import Iterable
from contextlib import redirect_stdout
from dataclasses import replace
from importlib.metadata import EntryPoint
from typing import Any, TypeVar

from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.text import Caution, Text, joined
from greychain.registry.discovery import installed
from greychain.registry.loading import RECIPE, Entry, cause_of, entries_of, kind_text, stage_entry
from greychain.registry.names import PLUGINS, PREFIX, BuiltIn, Exact, is_built_in, kind_class, marked

StageClass = TypeVar("StageClass", bound=type)

NOT_LOADED = Text(
    "plugin '{name}' of {owner} (module {module}) was not loaded: {cause}",
    zh="{owner} 的插件“{name}”（模块 {module}）未加载：{cause}",
)
UNKNOWN = Text("unknown {kind} '{name}'. {hint}{broken}", zh="未知的{kind}“{name}”。{hint}{broken}")
BROKEN = Text(
    " A plugin was not loaded: see `greychain plugins list`.", zh="有插件未加载：请查看 `greychain plugins list`。"
)
OTHER_KIND = Text(
    "'{name}' is of the kind {found}, and the kind {kind} is needed here", zh="“{name}”属于{found}，而此处需要{kind}"
)
OTHER_BASE = Text(
    "the {kind} '{name}' of {owner} is not a {wanted}, which is what this option takes",
    zh="{owner} 的{kind}“{name}”不是 {wanted}，而此选项只接受后者",
)
CLASH = Text(
    "the {kind} name '{name}' is claimed by {owners}: {remedy}", zh="{kind}名称“{name}”被 {owners} 同时占用：{remedy}"
)
UNINSTALL = Text("uninstall one, or rename its stage", zh="请卸载其中之一，或为其环节改名")
RENAME = Text("give yours another `name`", zh="请为你的环节另取一个 `name`")
SHADOWS = Caution(
    "'{name}' is the {kind} of {owner}, not greychain's own of that name: for that one, write builtin:{name}",
    zh="“{name}”是 {owner} 提供的{kind}，而非 greychain 内置的同名项：如需内置项，请写 builtin:{name}",
)


class PluginWarning(UserWarning):
    """A plugin could not be loaded, or two claim one name."""


class Registry:
    """A plugin's name comes before a built-in one, so that adding a built-in never changes what a name means."""

    def __init__(self) -> None:
        self._built_in: dict[tuple[str, str], Entry] = {}
        self._claims: dict[tuple[str, str], list[Entry]] = {}
        self.problems: list[str] = []
        self.parsed: dict[tuple[type, type, str], tuple[Any, int]] = {}
        """What a name alone was parsed to, and its cost. It is emptied whenever a name may have changed meaning."""
        self.lock = threading.RLock()
        self.waiting: list[EntryPoint] | None = None

    def discover(self) -> list[str]:
        """Load the installed plugins that are not loaded yet, and return what went wrong.

        Pluggy's own loader would stop at a broken plugin, and drop a repeated entry-point name.
        """
        known, unfinished = len(self.problems), []
        # Taken off the list first, because a plugin may parse a chain while it loads.
        points, self.waiting = installed(self.problems) if self.waiting is None else self.waiting, []
        for point in points:
            if _is_being_imported(point):
                unfinished.append(point)
            else:
                self._load(point)
        self.waiting = unfinished
        return self.problems[known:]

    def _load(self, point: EntryPoint) -> None:
        metadata = point.dist.metadata if point.dist else None
        owner = f"{metadata['Name']} {metadata['Version']}" if metadata else point.name
        try:
            with redirect_stdout(sys.stderr):  # standard output may be JSON
                entries = entries_of(point.load(), owner)
            if point.value == PLUGINS:
                for entry in entries:
                    own = replace(entry, item=marked(entry.item), built_in=True)
                    self._built_in[_key(entry.kind, entry.name)] = own
            else:
                self.add(entries)
        except (Exception, SystemExit) as error:
            where = {"name": point.name, "owner": owner, "module": point.value}
            self.problems.append(NOT_LOADED.format(**where, cause=cause_of(error)))

    def add(self, entries: Iterable[Entry]) -> None:
        new = [entry for entry in entries if not self._is_ours(entry)]
        for entry in new:
            if entry.kind != RECIPE:
                entry.item.model_rebuild()  # an option with a broken type fails here, not in the midst of validation
        for entry in new:
            claims = self._claims.setdefault(_key(entry.kind, entry.name), [])
            claims[:] = [claim for claim in claims if claim.item is not entry.item] + [entry]
            if len(claims) > 1:
                self.problems.append(_clash(claims))
        self.parsed.clear()

    def replace(self, entry: Entry) -> None:
        """Take the place of the same owner's earlier claim. A notebook cannot uninstall, so a dispute raises."""
        key = _key(entry.kind, entry.name)
        claims = self._claims.get(key, [])
        if others := [claim for claim in claims if claim.owner != entry.owner and claim.item is not entry.item]:
            raise ConfigError(_clash([*others, entry], RENAME))
        if not self._is_ours(entry):
            self._claims[key] = [entry]
            self.parsed.clear()

    def forget(self, *owners: str) -> None:
        kept = {key: [one for one in claims if one.owner not in owners] for key, claims in self._claims.items()}
        self._claims = {key: claims for key, claims in kept.items() if claims}
        self.parsed.clear()

    def withdraw(self, entry: Entry) -> None:
        if self._claims.get(key := _key(entry.kind, entry.name)) == [entry]:
            del self._claims[key]
            self.parsed.clear()

    def entries(self) -> list[Entry]:
        """Everything registered, by kind and name. A shared name appears once for each owner."""
        every = [*self._built_in.values(), *(entry for claims in self._claims.values() for entry in claims)]
        return sorted(every, key=lambda entry: (entry.kind, entry.name, entry.owner))

    def find(self, kind: str, name: str, wanted: type | None = None) -> Entry | None:
        """`wanted` is the class that an option takes. It tells apart two kinds of one name."""
        if isinstance(name, Exact):
            return Entry(kind, name, name.stage.__module__, name.stage) if name.stage.kind == kind else None
        key = _key(kind, name.removeprefix(PREFIX))
        found = [self._built_in[key]] if key in self._built_in else []
        if not (name.startswith(PREFIX) or (found and isinstance(name, BuiltIn))):
            if len(claims := self._claims.get(key, [])) > 1:
                raise ConfigError(_clash(claims))
            found = claims + found
        if wanted:
            found = [entry for entry in found if entry.kind == RECIPE or kind_class(entry.item) is kind_class(wanted)]
        return found[0] if found and found[0].kind == kind else None

    def stage(self, wanted: Any, name: str) -> Any:
        """The class that `name` means in an option that takes the class `wanted`."""
        kind = wanted.kind
        entry = self.find(kind, name, wanted) or self.find(kind, name)
        if entry and issubclass(entry.item, wanted):
            return entry.item
        if entry:
            words = {"kind": kind_text(kind), "name": name, "owner": entry.owner}
            raise ConfigError(OTHER_BASE.format(**words, wanted=f"{wanted.__module__}.{wanted.__name__}"))
        entries = [entry for entry in self.entries() if entry.built_in or not name.startswith(PREFIX)]
        if others := [entry.kind for entry in entries if entry.name == name.removeprefix(PREFIX)]:
            raise ConfigError(OTHER_KIND.format(name=name, found=kind_text(others[0]), kind=kind_text(kind)))
        fitting = [one for one in entries if (kind == "base" if one.kind == RECIPE else issubclass(one.item, wanted))]
        hint = suggestion(name, (PREFIX * name.startswith(PREFIX) + entry.name for entry in fitting))
        what = Text("model", zh="模型") if kind == "base" else kind_text(kind)
        raise ConfigError(UNKNOWN.format(kind=what, name=name, hint=hint, broken=BROKEN if self.problems else ""))

    def spelling(self, kind: str, name: str, built_in: bool) -> str:
        """What to write for a stage or recipe: its name, with the prefix if it is ours and a plugin has that name."""
        return PREFIX + name if built_in and _key(kind, name) in self._claims else name

    def entry_of(self, stage: Any) -> Entry | None:
        """The entry that a stage class goes by, which may hold a newer version of the class."""
        if is_built_in(stage):
            return self._built_in.get(_key(stage.kind, stage.name))
        return next(iter(self._claims.get(_key(stage.kind, stage.name), [])), None)

    def owners(self, stages: Iterable[Any]) -> dict[str, str]:
        """Who provides each of these stages, by its kind and spelling."""
        entries = filter(None, map(self.entry_of, dict.fromkeys(map(type, stages))))
        return {f"{one.kind} {self.spelling(one.kind, one.name, one.built_in)}": one.owner for one in entries}

    def shadowing(self) -> list[Entry]:
        """The plugins' stages and recipes that are taken in place of a built-in one."""
        shared = [(self._built_in[key], claims) for key, claims in self._claims.items() if key in self._built_in]
        return [entry for ours, claims in shared for entry in claims if _are_rivals(entry, ours)]

    def is_shadowed(self, entry: Entry) -> bool:
        claims = self._claims.get(_key(entry.kind, entry.name), [])
        return entry.built_in and any(_are_rivals(entry, claim) for claim in claims)

    def _is_ours(self, entry: Entry) -> bool:
        """A plugin may hand over the built-in classes that it imported, with its own."""
        return getattr(self._built_in.get(_key(entry.kind, entry.name)), "item", None) is entry.item


_registry = Registry()


def registry() -> Registry:
    """The process's registry, filled on first use."""
    with _registry.lock:
        for problem in [] if _registry.waiting == [] else _registry.discover():
            warnings.warn(problem, PluginWarning, stacklevel=2)
    return _registry


def register(stage: StageClass) -> StageClass:
    """Make a stage class usable by name in this process, as in a notebook. Also works as a decorator.

    It replaces a class that the same notebook or module registered under that name. Another plugin's name is refused.
    """
    module = getattr(stage, "__module__", "").replace("__mp_main__", "__main__")  # a worker's name for the script
    registry().replace(stage_entry(stage, module))
    return stage


def shadow_note(entry: Entry) -> str:
    return SHADOWS.format(name=entry.name, kind=kind_text(entry.kind), owner=entry.owner)


def _is_being_imported(point: EntryPoint) -> bool:
    """Imported by its user, a plugin may ask for the registry before it has defined its hooks."""
    module = sys.modules.get(point.value.partition(":")[0])
    return bool(getattr(getattr(module, "__spec__", None), "_initializing", False))


def _are_rivals(one: Entry, other: Entry) -> bool:
    """Of two entries with one name, whether the same option could take either."""
    return RECIPE in (one.kind, other.kind) or kind_class(one.item) is kind_class(other.item)


def _key(kind: str, name: str) -> tuple[str, str]:
    """A model is named by a base or by a recipe, so those two share their names."""
    return ("base" if kind == RECIPE else kind, name)


def _clash(claims: list[Entry], remedy: str = UNINSTALL) -> str:
    owners = joined((claim.owner for claim in claims), " and ", " 和 ")
    return CLASH.format(kind=kind_text(claims[0].kind), name=claims[0].name, owners=owners, remedy=remedy)
