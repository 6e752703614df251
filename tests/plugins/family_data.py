"""Series and model lists that the family's tests share."""

import json
from pathlib import Path

import numpy as np

import greychain as gc
import support

REFERENCE = json.loads(Path(__file__).with_name("reference.json").read_text(encoding="utf-8"))
CHINA = np.array(support.CHINA, dtype=float)

_random = np.random.default_rng(4)
PANEL = 100 * np.exp(_random.normal(0.05, 0.04, (4, 10)).cumsum(axis=1))
DRIVERS = {"gdp": np.exp(_random.normal(0.05, 0.05, 16).cumsum()), "price": _random.uniform(3, 4, 16)}

DRIVEN = ["gm1n", "dgm1n", "gmc1n"]
MODELS = ["gm11", "dgm11", "ndgm11", "ngm11k", "ngm11kc", "ngbm11", "gm21", "dgm21", "gm11_uneven", *DRIVEN]
ESTIMATORS = ["least_squares", "weighted", "ridge", "l1", "minimax"]


def model(name, **options):
    return gc.Chain.parse({"use": name, **options})


def parameters(fit):
    return fit.details["base"]["parameters"]


def path(fit, horizon=3):
    """The fitted values and the forecast, end to end."""
    return np.concatenate([fit.fitted, fit.predict(horizon)], axis=-1)


def history_of(values):
    return gc.History.of(np.array(values, dtype=float, ndmin=2))
