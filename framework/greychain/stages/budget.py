"""Holding one parse to the limits while recipes and defaults are filled in, which no check of the file can see."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from pydantic import ValidationError

from greychain.basics import limits
from greychain.basics.text import Text
from greychain.basics.validation import error_of, problems_in

MISTAKE = 20  # what a mistake costs in values: finding a suggestion is slow
TOO_DEEP = Text(
    "stages nest more than {most} deep, which is the limit. Does a recipe contain itself?",
    zh="环节嵌套超过 {most} 层的上限。是否有配方包含了自身？",
).format(most=limits.CONFIG_DEPTH)
TOO_MANY = Text(
    "with recipes and defaults filled in there are more than {most:,} values, which is the limit",
    zh="展开配方和默认值后，值的个数超过 {most:,} 的上限",
).format(most=limits.CONFIG_NODES)


@dataclass
class Budget:
    depth: int = 0
    values: int = 0
    passed: str = ""


_budget: ContextVar[Budget | None] = ContextVar("budget", default=None)


@contextmanager
def spending(values: int, levels: int = 1) -> Iterator[Budget]:
    """Around the building of one spec. Once a limit is passed, all that is left fails at once."""
    budget = _budget.get() or Budget()
    token = _budget.set(budget)
    budget.depth += levels
    budget.values += values
    try:
        if budget.depth > limits.CONFIG_DEPTH or budget.values > limits.CONFIG_NODES:
            budget.passed = budget.passed or (TOO_DEEP if budget.depth > limits.CONFIG_DEPTH else TOO_MANY)
        if budget.passed:
            raise ValueError(budget.passed)
        yield budget
    except ValidationError as error:
        if not budget.passed:
            raise
        problems = problems_in(error)
        others = [problem for problem in problems if not problem.message.endswith(budget.passed)]
        first = [problem for problem in problems if problem.message.endswith(budget.passed)][:1]
        raise error_of(others + first) from None
    finally:
        budget.depth -= levels
        _budget.reset(token)
