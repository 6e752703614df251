"""SHA-256 of files and data."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable

import numpy as np

from greychain.basics.folders import file_digest as file_digest
from greychain.panel.panel import Panel


def digest_of_parts(digests: Iterable[str]) -> str:
    return hashlib.sha256("".join(digests).encode()).hexdigest()


def panel_digest(panel: Panel) -> str:
    """Of the numbers alone, so that it still matches the records made before a panel had a title, a unit and keys."""
    digest = hashlib.sha256(repr((panel.names.tolist(), list(panel.drivers), panel.calendars)).encode())
    for numbers in (panel.lengths, panel.starts, panel.values, *panel.drivers.values(), *panel.weather.values()):
        digest.update(np.where(np.isnan(numbers), np.nan, numbers).astype("<f8").tobytes())  # one NaN of the many
    return digest.hexdigest()
