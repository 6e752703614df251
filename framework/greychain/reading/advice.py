"""Messages that suggest `data` keys. The flags in their words and their remedies come from one source."""

from __future__ import annotations

import re
from typing import Any

from greychain.basics.errors import Remedy
from greychain.basics.text import Caution, Text

_KEY = r"`([a-z_]+)(?:: ([^`]+))?`"
_SET, _UNSET = Text("Set {key}: {value}", zh="设置 {key}: {value}"), Text("Leave out {key}", zh="去掉 {key}")
_LABELS = {
    "layout: down": Text("Each column is a series", zh="每列是一个序列"),
    "layout: across": Text("Each row is a series", zh="每行是一个序列"),
    "time: none": Text("Take the rows as they stand, with no dates", zh="不用日期，按行的顺序读取"),
    "cumulative": Text("These are year-to-date totals", zh="数值是年内累计值"),
    "gaps: interpolate": Text("Interpolate the gaps", zh="对缺失值插值"),
    "missing": Text("Read {value} as no value", zh="把 {value} 当作缺失值"),
    "end": Text("Stop at {value}", zh="只读到 {value}"),
    "value": Text("Forecast {value}", zh="预测 {value}"),
    "sheet": Text("Read the sheet {value}", zh="读取工作表 {value}"),
}


def option(key: str, value: str | None = "NAME") -> str:
    """How a message names a key: as YAML and as a flag."""
    words = ["--" + key.replace("_", "-")]
    if value not in (None, "true"):
        words.append(f'"{value}"' if re.search(r"[\s()*?&|;<>#']", value) else value)
    return f"`{key}{'' if value is None else ': ' + value}` ({' '.join(words)})"


class Advice(Text):
    """Each `key: value` in it gains its flag and becomes a remedy, and a bare `key` is one to leave out.

    A value in capitals, such as NAME, is for the user to choose. `choices` are the values of the first key.
    """

    remedies: tuple[Remedy, ...] = ()

    def format(self, *args: Any, **fields: Any) -> Advice:
        choices = fields.pop("choices", ())

        def flagged(key: re.Match[str]) -> str:
            return option(key[1], key[2] and key[2].format(**fields)).replace("{", "{{").replace("}", "}}")

        text = Text(re.sub(_KEY, flagged, self), re.sub(_KEY, flagged, self.zh)).format(*args, **fields)
        advice = type(self)(text, text.zh)
        for key, value in re.findall(_KEY, self):
            own = [] if value.isupper() else [{"": None, "true": True}.get(value, value.format(**fields))]
            advice.remedies += tuple(_remedy(key, one) for one in choices[:20] or own)
            choices = ()
        advice.remedies += tuple(remedy for field in fields.values() for remedy in getattr(field, "remedies", ()))
        return advice


class Doubt(Advice, Caution):
    """A warning with remedies."""


def _remedy(key: str, value: Any) -> Remedy:
    label = _UNSET if value is None else _LABELS.get(f"{key}: {value}") or _LABELS.get(key, _SET)
    return Remedy(label.format(key=key, value=", ".join(value) if isinstance(value, list) else value), {key: value})
