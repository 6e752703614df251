"""The hooks that a plugin module implements."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import pluggy

GROUP = "greychain"
hookspec = pluggy.HookspecMarker(GROUP)
hookimpl = pluggy.HookimplMarker(GROUP)


@hookspec
def greychain_stages() -> Iterable[type]:  # type: ignore[empty-body]
    """Return the plugin's stage classes."""


@hookspec
def greychain_recipes() -> Mapping[str, object]:  # type: ignore[empty-body]
    """Return the plugin's named chains, each a mapping as in an experiment file."""
