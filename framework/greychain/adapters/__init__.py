"""Chains as models of other forecasting libraries. Each module imports its library, and nothing else imports it."""

from collections.abc import Iterator
from contextlib import contextmanager

from greychain.basics.text import Text, in_language

_MISSING = Text(
    'this adapter needs {name}. Install it with: pip install "greychain[{name}]"',
    zh='此适配器需要 {name}。安装命令：pip install "greychain[{name}]"',
)


@contextmanager
def requiring(name: str) -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(in_language(_MISSING.format(name=name)), name=error.name) from error
