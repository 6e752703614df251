"""The keys that name files: making their paths absolute, and loading the local plugins."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Literal

from greychain.basics.errors import ConfigError
from greychain.config.faults import Fault
from greychain.config.files import located, missing_file
from greychain.config.overrides import SET
from greychain.config.tree import Node
from greychain.config.typos import BACKSLASH
from greychain.registry import local

NOT_ALLOWED = (
    "loading a local plugin runs its code. If you trust the file, add --allow-local-plugins "
    "(in Python, allow_local_plugins=True)"
)
_ESCAPED = frozenset("\0\a\b\t\n\v\f\r\x1b\x85\u2028\u2029")


def with_absolute_paths(
    root: Node, section: Literal["data", "plugins"], faults: list[Fault], *, recorded: bool
) -> Node:
    def absolute(node: Node) -> Node:
        name = os.fspath(node.value) if isinstance(node.value, os.PathLike) else node.value
        if node.is_empty or not isinstance(name, str) or name == "-":
            return node
        if not name or not _ESCAPED.isdisjoint(name):
            faults.append(Fault(node.place, BACKSLASH if name else "should name a file"))
            return node
        return Node(node.place, located(name, node.place.origin, moved=recorded and node.place.origin != SET))

    sections = root.entries() or {}
    if (node := sections.get(section)) is None:
        return root
    if section == "plugins":
        files = [] if node.is_empty else node.items()
        sections[section] = node.holding([absolute(file) for file in ([node] if files is None else files)])
    elif "path" in (data := node.entries() or {}):
        sections[section] = node.holding(data | {"path": absolute(data["path"])})
    return root.holding(sections)


def load_plugins(root: Node, faults: list[Fault], *, allowed: bool) -> bool:
    """Whether every stage that the experiment may name is now known."""
    listed = (root.entries() or {}).get("plugins")
    files = [file for file in (listed and listed.items()) or [] if isinstance(file.value, str)]
    if listed and files and not allowed:
        faults.append(Fault(listed.place, NOT_ALLOWED))
        return False
    paths, known = [file.value for file in files], len(faults)
    for earlier in local.loaded():
        # The same plugin from a copy of the project would otherwise dispute its own names.
        if earlier not in paths and Path(earlier).name in [Path(path).name for path in paths]:
            local.unload(earlier)
    for file in files:
        try:
            if not os.path.exists(file.value):  # noqa: PTH110
                raise ConfigError(f"{file.value}: {missing_file(Path(file.value))}")
            local.load_file(file.value)
        except ConfigError as error:
            faults.append(Fault(file.place, str(error)))
    return len(faults) == known


def check_data_file(root: Node, faults: list[Fault]) -> None:
    node, beyond = root.nearest(("data", "path"))
    named = not beyond and not node.is_empty and isinstance(node.value, str) and Path(node.value).is_absolute()
    if named and not os.path.exists(node.value):  # noqa: PTH110
        faults.append(Fault(node.place, f"{node.value}: {missing_file(Path(node.value))}"))
