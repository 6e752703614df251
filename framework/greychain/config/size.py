"""The limits on what an experiment holds, for files and for mappings alike."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from greychain.basics import limits
from greychain.basics.text import Text
from greychain.chain.tree import Place
from greychain.config.faults import Fault, refusal

TOO_MANY = Text(
    "there are more than {:,} values once aliases and grids are expanded, which is the limit",
    zh="展开别名和网格后，值的个数超过了 {:,} 的上限",
).format(limits.CONFIG_NODES)
TOO_MUCH_DATA = Text("{}. Put long series in a data file", zh="{}。请把长序列放在数据文件中").format(TOO_MANY)
_CONTAINERS = (Mapping, list, tuple)


class Meter:
    """Counts values, and refuses the experiment as soon as it passes a limit."""

    def __init__(self) -> None:
        self.values = 0

    def count(self, place: Place, value: Any = None, times: int = 1) -> None:
        self.values += times * (1 + (len(value) // 100 if isinstance(value, str) else 0))
        if len(place.path) > limits.CONFIG_DEPTH:
            raise refusal([Fault(place._replace(path=place.path[:3]), limits.TOO_DEEP)])
        if self.values > limits.CONFIG_NODES:
            message = TOO_MUCH_DATA if place.path[:1] == ("data",) else TOO_MANY
            raise refusal([Fault(place._replace(path=place.path[:2]), message)])

    def count_all(self, place: Place, value: Any, times: int = 1) -> None:
        """A Python object, which may share its parts or contain itself. Numbers passed as data are not counted."""
        is_data = place.path[:2] == ("data", "values") and isinstance(value, list | tuple)
        if is_data and not any(issubclass(kind, _CONTAINERS) for kind in {*map(type, value)}):
            return
        self.count(place, value, times)
        if isinstance(value, _CONTAINERS):
            for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
                self.count_all(place.below(key), item, times)
