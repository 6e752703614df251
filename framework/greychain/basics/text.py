"""Messages that carry their own Chinese wording."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any, Self

LANGUAGE_VARIABLE = "GREYCHAIN_LANG"


class Text(str):
    """An English string with a Chinese twin: `Text("needs {n} points", zh="需要 {n} 个点").format(n=4)`."""

    zh: str

    def __new__(cls, english: str, zh: str | None = None) -> Self:
        text = super().__new__(cls, english)
        text.zh = str(english) if zh is None else zh
        return text

    def format(self, *args: Any, **fields: Any) -> Text:
        """Fill both wordings. A field that is itself a `Text`, or an error raised with one, gives each its own.

        A message that holds a `Caution` is one too.
        """
        args, fields = tuple(map(_unwrapped, args)), {key: _unwrapped(value) for key, value in fields.items()}
        chinese = self.zh.format(*map(_chinese, args), **{key: _chinese(value) for key, value in fields.items()})
        warns = any(isinstance(part, Caution) for part in (self, *args, *fields.values()))
        return (Caution if warns else Text)(str.format(self, *args, **fields), chinese)


class Caution(Text):
    """A note that may mean a wrong number. It is shown as a warning, apart from the routine notes."""


def language(chosen: str | None = None) -> str:
    """The chosen language, or else GREYCHAIN_LANG's, which `--lang` also sets. `zh_CN` and the like count as `zh`."""
    return chosen or ("zh" if os.environ.get(LANGUAGE_VARIABLE, "").strip().lower().startswith("zh") else "en")


def in_language(text: str, lang: str | None = None) -> str:
    """The wording for `lang`, or the text as it is where it has none."""
    return text.zh if isinstance(text, Text) and language(lang) == "zh" else str(text)


def message_of(error: BaseException) -> str:
    """As `str(error)`, which would lose the Chinese."""
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], Text) else str(error)


def joined(parts: Iterable[str], english: str = ", ", chinese: str = "，") -> Text:
    texts = list(parts)
    return Text(english.join(texts), zh=chinese.join(map(_chinese, texts)))


def _unwrapped(value: Any) -> Any:
    return message_of(value) if isinstance(value, BaseException) else value


def _chinese(value: Any) -> Any:
    return value.zh if isinstance(value, Text) else value
