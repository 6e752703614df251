"""Giving a rule its statement."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from greychain.basics.text import Text

Rule = TypeVar("Rule", bound=Callable[..., Any])

ON_SAMPLE = Text("on {sample}, {problem}", zh="对于{sample}，{problem}")


def in_chinese(statement: str) -> Callable[[Rule], Rule]:
    """A rule's docstring states it in English, and this in Chinese."""

    def decorate(rule: Rule) -> Rule:
        rule.__doc__ = Text(rule.__doc__ or "", zh=statement)
        return rule

    return decorate
