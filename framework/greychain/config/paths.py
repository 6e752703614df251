"""The keys that name files: making their paths absolute, and loading the local plugins."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Literal

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text
from greychain.chain.tree import Node
from greychain.config.faults import Fault
from greychain.config.files import located, missing_file
from greychain.config.overrides import SET
from greychain.config.typos import BACKSLASH
from greychain.registry import local

NOT_ALLOWED = Text(
    "loading a local plugin runs its code. If you trust the file, add --allow-local-plugins "
    "(in Python, allow_local_plugins=True)",
    zh="加载本地插件会运行其中的代码。若信任该文件，请加上 --allow-local-plugins"
    "（Python 中为 allow_local_plugins=True）",
)
NO_NAME = Text("should name a file", zh="应填写文件名")
PATH_KEYS = {"data": "path", "plan": "previous"}
_ESCAPED = frozenset("\0\a\b\t\n\v\f\r\x1b\x85\u2028\u2029")


def with_absolute_paths(
    root: Node, section: Literal["data", "plan", "plugins"], faults: list[Fault], *, recorded: bool
) -> Node:
    def absolute(node: Node) -> Node:
        name = os.fspath(node.value) if isinstance(node.value, os.PathLike) else node.value
        if node.is_empty or not isinstance(name, str) or name == "-":
            return node
        if not name or not _ESCAPED.isdisjoint(name):
            faults.append(Fault(node.place, BACKSLASH if name else NO_NAME))
            return node
        return Node(node.place, located(name, node.place.origin, moved=recorded and node.place.origin != SET))

    sections = root.entries() or {}
    if (node := sections.get(section)) is None:
        return root
    if section == "plugins":
        files = [] if node.is_empty else node.items()
        sections[section] = node.holding([absolute(file) for file in ([node] if files is None else files)])
    elif (key := PATH_KEYS[section]) in (keys := node.entries() or {}):
        sections[section] = node.holding(keys | {key: absolute(keys[key])})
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
                raise ConfigError(missing_file(Path(file.value)))
            local.load_file(file.value)
        except ConfigError as error:
            faults.append(Fault(file.place, error.text))
    return len(faults) == known


def check_data_file(root: Node, faults: list[Fault]) -> None:
    node, beyond = root.nearest(("data", "path"))
    named = not beyond and not node.is_empty and isinstance(node.value, str) and Path(node.value).is_absolute()
    if named and not os.path.exists(node.value):  # noqa: PTH110
        faults.append(Fault(node.place, missing_file(Path(node.value))))
