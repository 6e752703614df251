"""The errors that greychain raises on purpose. Each message names the cause and the remedy."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path


class GreychainError(ValueError):
    """Bad input of any kind: the command line prints it without a traceback."""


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
        return f"Did you mean '{by_lowercase[close[0]]}'?"
    names = sorted(by_lowercase.values())
    if not names:
        return "There are none to choose from."
    return f"Choose from: {', '.join(names[:40])}{', ...' if len(names) > 40 else ''}."


def file_hint(missing: Path) -> str:
    """A sentence that offers a file with a like name."""
    try:
        hint = suggestion(missing.name, [other.name for other in missing.parent.iterdir()])
    except (OSError, ValueError):
        hint = ""
    return hint if hint.startswith("Did") else "Check the path."
