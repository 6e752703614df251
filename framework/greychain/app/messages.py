"""Notes and errors as the page shows them."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from greychain.basics.errors import GreychainError, Remedy
from greychain.basics.text import Caution, Text, in_language

MOST_NOTES = 30
UNEXPECTED = Text("Unexpected error: {kind}: {error}", zh="意外错误：{kind}：{error}")


def message(text: str, remedies: Iterable[Remedy] = ()) -> dict[str, Any]:
    return {
        "text": Text(str(text), zh=in_language(text, "zh")),
        "warning": isinstance(text, Caution),
        "remedies": [{"label": remedy.label, "keys": dict(remedy.keys)} for remedy in remedies],
    }


def failure(error: Exception) -> dict[str, Any]:
    if isinstance(error, GreychainError):
        return message(error.text, error.remedies)
    return message(UNEXPECTED.format(kind=type(error).__name__, error=error))


def messages(notes: Iterable[str]) -> list[dict[str, Any]]:
    warnings_first = sorted(dict.fromkeys(notes), key=lambda note: not isinstance(note, Caution))
    return [message(note, getattr(note, "remedies", ())) for note in warnings_first[:MOST_NOTES]]
