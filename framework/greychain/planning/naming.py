"""Series by name: finding one that the plan names, and listing some in a message."""

from __future__ import annotations

import heapq
import re
import unicodedata
from collections.abc import Collection

import numpy as np

from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.text import Text, joined
from greychain.evaluation.findings import NO_SERIES
from greychain.evaluation.series_notes import AND_MORE, NAMED
from greychain.panel.panel import Panel

JOINT = " / "  # between the keys in a series' name
_BRACKETS = re.compile(r"[(\[][^()]*[)\]]$")

AT_KEY = Text("{key}: {message}", zh="{key}：{message}")


def refusal(key: str, message: str) -> ConfigError:
    return ConfigError(AT_KEY.format(key=f"plan.{key}", message=message))


def as_in_data(name: str, known: Collection[str]) -> str:
    """The one known name that differs only in case, spaces or a unit in brackets; or else the name as it is."""

    def plain(text: str) -> str:
        return "".join(unicodedata.normalize("NFKC", text).casefold().split())

    if name in known:
        return name
    wanted = plain(name)
    alike = [one for one in known if wanted in (text := plain(one)) and wanted in (text, _BRACKETS.sub("", text))]
    return alike[0] if len(alike) == 1 else name


def series_named(panel: Panel, name: str, key: str) -> int:
    if not (found := np.flatnonzero(panel.names == as_in_data(name, panel.names))).size:
        raise refusal(key, NO_SERIES.format(name=name, hint=suggestion(name, panel.names[:1000])))
    return int(found[0])


def some(names: Collection[str]) -> str:
    first = joined(heapq.nsmallest(NAMED, names), chinese="、")
    return AND_MORE.format(names=first, count=len(names) - NAMED) if len(names) > NAMED else first
