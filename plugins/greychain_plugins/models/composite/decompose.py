from collections import Counter
from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

import greychain as gc

NO_BAND = gc.Text("there is no band '{band}'", zh="没有名为“{band}”的频带")
UNUSED = gc.Text("'{band}' is in no component", zh="“{band}”不属于任何分量")
REPEATED = gc.Text("'{band}' is taken {count} times", zh="“{band}”被使用了 {count} 次")
EACH_ONCE = gc.Text(
    "{faults}: give each of {bands} to exactly one of `components`",
    zh="{faults}：请把 {bands} 中的每一个都只分给 `components` 中的一个分量",
)


class Component(gc.Chain):
    """A chain, and the bands whose sum it forecasts."""

    bands: tuple[str, ...] = Field(min_length=1, description="The bands that this chain takes.")


class Decompose(gc.Model):
    """Splits the series into bands, forecasts groups of them by chains of their own, and adds the forecasts.

    Only the training window is split, so no band has seen a later value. Every band belongs to exactly one component.
    """

    name = "decompose"
    detail_words = {"bands": "频带", "components": "分量", "decomposer": "分解方法", "trend": "趋势项"}

    decomposer: gc.Decomposer = gc.default("wavelet", "How the series is split.")
    components: dict[str, Component] = gc.default(
        {
            "trend": {"bands": ["a4"], "base": "polynomial"},
            "cycle": {"bands": ["d4", "d3", "d2", "d1"], "base": "periodogram"},
        },
        "Each component, by a name of your choice: a chain with the key `bands`.",
    )

    @model_validator(mode="after")
    def _each_band_once(self) -> Self:
        bands = self.decomposer.bands()
        taken = Counter(band for component in self.components.values() for band in component.bands)
        faults = [NO_BAND.format(band=band) for band in taken if band not in bands]
        faults += [UNUSED.format(band=band) for band in bands if not taken[band]]
        faults += [REPEATED.format(band=band, count=taken[band]) for band in bands if taken[band] > 1]
        if faults:
            listed = gc.Text(", ".join(faults), zh="，".join(fault.zh for fault in faults))
            raise ValueError(EACH_ONCE.format(faults=listed, bands=", ".join(bands)))
        return self

    def fit(self, history: gc.History) -> gc.Fit:
        bands = self.decomposer.split(history)
        fits = {
            name: component.apply(history.with_part(np.sum([bands[band] for band in component.bands], axis=0)))
            for name, component in self.components.items()
        }

        def details(row: int) -> dict[str, Any]:
            return {
                "decomposer": self.decomposer.name,
                "bands": {name: band[row] for name, band in bands.items()},
                "components": {
                    name: {"bands": self.components[name].bands, **fit.details_of(row)} for name, fit in fits.items()
                },
            }

        return gc.Fit.total(list(fits.values()), details)
