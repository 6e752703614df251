"""Messages that carry their own Chinese wording, for the report."""

from __future__ import annotations

from typing import Any, Self


class Text(str):
    """An English string with a Chinese twin: `Text("needs {n} points", zh="需要 {n} 个点").format(n=4)`."""

    zh: str

    def __new__(cls, english: str, zh: str | None = None) -> Self:
        text = super().__new__(cls, english)
        text.zh = str(english) if zh is None else zh
        return text

    def format(self, *args: Any, **fields: Any) -> Text:
        """Fill both wordings. A field that is itself a `Text` gives each its own language."""
        chinese = {key: value.zh if isinstance(value, Text) else value for key, value in fields.items()}
        return Text(str.format(self, *args, **fields), self.zh.format(*args, **chinese))


def in_language(text: str, lang: str) -> str:
    """The wording for `lang`, or the text as it is where it has none."""
    return text.zh if lang == "zh" and isinstance(text, Text) else str(text)
