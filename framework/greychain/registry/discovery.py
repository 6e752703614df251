"""Finding the installed plugins' entry points, whatever state the other packages' metadata is in."""

from __future__ import annotations

import re
from contextlib import suppress
from importlib.metadata import EntryPoint, distributions

from greychain.basics.text import Text
from greychain.registry.hooks import GROUP
from greychain.registry.names import PLUGINS

MALFORMED = Text(
    "the plugins of {package} were not loaded, as its entry_points.txt is malformed: install it again",
    zh="{package} 的插件未加载，因为其 entry_points.txt 格式有误：请重新安装",
)


def installed(problems: list[str]) -> list[EntryPoint]:
    """The built-in plugin comes first, so that others can build on it.

    `importlib.metadata.entry_points` parses every package's file, and raises for all if one is malformed.
    """
    by_package: dict[str, list[EntryPoint]] = {}
    for found in distributions():
        with suppress(OSError, ValueError):  # not even text, so it is nobody's plugin
            if f"[{GROUP}]" not in (found.read_text("entry_points.txt") or ""):
                continue
            package = str(found.metadata["Name"])
            try:
                points = list(found.entry_points.select(group=GROUP))
            except (TypeError, ValueError):
                problems.append(MALFORMED.format(package=package))
            else:
                by_package.setdefault(re.sub(r"[-_.]+", "-", package).lower(), points)
    every = (point for points in by_package.values() for point in points)
    return sorted(every, key=lambda point: (point.value != PLUGINS, point.value))
