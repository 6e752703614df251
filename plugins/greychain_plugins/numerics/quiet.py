"""Calling statsmodels without its warnings, from any thread."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

_lock = threading.Lock()  # statsmodels itself swaps the process's filters here and there, so its fits take turns
_thread = threading.local()


class _MatchesInQuietThread(type):
    def __subclasscheck__(cls, category: type) -> bool:
        return getattr(_thread, "quiet", False)


class _AnyWarningHere(Warning, metaclass=_MatchesInQuietThread):
    """As a filter's category, it matches every warning of the thread that is in `quietly`, and no other thread's."""


@contextmanager
def quietly() -> Iterator[None]:
    """`warnings.catch_warnings` would silence every thread, and for good if two of them overlapped.

    Import statsmodels first, since that puts filters of its own in front.
    """
    with _lock:
        _thread.quiet = True
        warnings.simplefilter("ignore", _AnyWarningHere)
        filters = warnings.filters
        try:
            yield
        finally:
            _thread.quiet = False
            with suppress(ValueError):
                filters.remove(("ignore", None, _AnyWarningHere, None, 0))  # type: ignore[attr-defined]
