"""The errors that greychain raises on purpose. Each message names the cause and the remedy."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from greychain.basics.text import Text, in_language, message_of

DID_YOU_MEAN = Text("Did you mean '{name}'?", zh="是否想写“{name}”？")
NO_CHOICE = Text("There are none to choose from.", zh="没有可选项。")
CHOOSE_FROM = Text("Choose from: {names}.", zh="可选：{names}。")
CHECK_PATH = Text("Check the path.", zh="请检查路径。")


@dataclass(frozen=True)
class Remedy:
    """One way past an error or a warning, as data: what to call it, and the `data` keys that it sets."""

    label: str
    keys: Mapping[str, Any]


class GreychainError(ValueError):
    """Bad input of any kind: the command line prints it without a traceback."""

    def __init__(self, *args: Any, remedies: Iterable[Remedy] = ()) -> None:
        super().__init__(*args)
        self.remedies = tuple(remedies)

    @property
    def text(self) -> str:
        """The message, with its Chinese wording if it was raised with a `Text`."""
        return message_of(self)

    def __str__(self) -> str:
        return in_language(self.args[0]) if len(self.args) == 1 else super().__str__()


class ConfigError(GreychainError):
    """An experiment, a chain or a call is not valid."""


class DataError(GreychainError):
    """The data cannot be read, or can be read in more than one way."""


class FitError(GreychainError):
    """A model cannot be fitted to a series, or cannot forecast it."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists some."""
    by_lowercase = {name.lower(): name for name in known}
    if close := get_close_matches(word.lower(), by_lowercase, n=1):
        return DID_YOU_MEAN.format(name=by_lowercase[close[0]])
    names = sorted(by_lowercase.values())
    if not names:
        return NO_CHOICE
    return CHOOSE_FROM.format(names=", ".join(names[:40] + ["..."] * (len(names) > 40)))


def file_hint(missing: Path) -> str:
    """A sentence that offers a file with a like name."""
    try:
        hint = suggestion(missing.name, [other.name for other in missing.parent.iterdir()])
    except (OSError, ValueError):
        hint = ""
    return hint if hint.startswith("Did") else CHECK_PATH
