"""Messages that carry their own Chinese wording."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Self


class Text(str):
    """An English string with a Chinese twin: `Text("needs {n} points", zh="需要 {n} 个点").format(n=4)`."""

    zh: str

    def __new__(cls, english: str, zh: str | None = None) -> Self:
        text = super().__new__(cls, english)
        text.zh = str(english) if zh is None else zh
        return text

    def format(self, *args: Any, **fields: Any) -> Text:
        """Fill both wordings. A field that is itself a `Text` gives each its own language.

        A message that holds a `Caution` is one too.
        """
        chinese = self.zh.format(*map(_chinese, args), **{key: _chinese(value) for key, value in fields.items()})
        warns = any(isinstance(part, Caution) for part in (self, *args, *fields.values()))
        return (Caution if warns else Text)(str.format(self, *args, **fields), chinese)


class Caution(Text):
    """A note that may mean a wrong number. It is shown as a warning, apart from the routine notes."""


def in_language(text: str, lang: str) -> str:
    """The wording for `lang`, or the text as it is where it has none."""
    return text.zh if lang == "zh" and isinstance(text, Text) else str(text)


def joined(parts: Iterable[str], english: str = ", ", chinese: str = "，") -> Text:
    texts = list(parts)
    return Text(english.join(texts), zh=chinese.join(map(_chinese, texts)))


def _chinese(value: Any) -> Any:
    return value.zh if isinstance(value, Text) else value
