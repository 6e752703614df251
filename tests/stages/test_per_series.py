"""A stage written for one series gives what its batched twin gives, for every kind."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from greychain.registry.registry import registry
from greychain.testing import assert_conforms
from plugins.family_data import DRIVERS, PANEL, path


class Textbook(gc.GreyModel):
    """GM(1,1) as a student would type it, with functions that take no arrays."""

    name = "textbook"

    @gc.per_series
    def design(self, s):
        return {"a": [-(s.X[k] + s.X[k - 1]) / 2 for k in range(1, len(s.X))], "b": 1}, np.diff(s.X)

    @gc.per_series
    def response(self, s, p):
        a, b = p["a"], p["b"]
        return [s.x1] + [(s.x1 - b / a) * math.exp(-a * (k - 1)) + b / a for k in s.k[1:]]


class Driven(gc.GreyModel):
    """dgm1n."""

    name = "driven"
    uses_drivers = True

    @gc.per_series
    def design(self, s):
        return {"u": 1, "beta": s.X[:-1], **{name: D[1:] for name, D in s.D.items()}}, s.X[1:]

    @gc.per_series
    def response(self, s, p):
        X, D = [s.x1], s.D
        for k in range(1, len(s.k)):
            X.append(p["beta"] * X[-1] + p["u"] + sum(p[name] * D[name][k] for name in D))
        return X


class Lstsq(gc.Estimator):
    """least_squares."""

    name = "lstsq"

    @gc.per_series
    def solve(self, regression):
        return np.linalg.lstsq(regression.design, regression.target)[0]


class Cumsum(gc.Accumulation):
    """ordinary."""

    name = "cumsum"

    @gc.per_series
    def accumulate(self, series):
        return np.cumsum(series.values)

    @gc.per_series
    def restore(self, accumulated):
        return np.diff(accumulated.values, prepend=0)


class Logarithm(gc.Transform):
    """log."""

    name = "logarithm"

    @gc.per_series
    def transform(self, history):
        least = min(history.values)
        return gc.Transformed(1 + np.log(history.values / least), lambda y: least * np.exp(y - 1))


class Flatten(gc.Corrector):
    """damp with the factor 0."""

    name = "flatten"

    @gc.per_series
    def correct(self, baseline):
        level = math.fsum([baseline.level])
        return gc.Fit(0 * baseline.residuals, lambda horizon: level - baseline.predict(horizon))


class Quantiles(gc.Partitioner):
    """Four states, or three for a series whose first value is below zero."""

    name = "quantiles"
    varying: bool = False

    @gc.per_series
    def partition(self, series):
        count = 3 if self.varying and series.values[0] < 0 else 4
        return gc.States.from_edges(series, np.quantile(series.values, np.linspace(0, 1, count + 1)))


class Same(gc.Weighting):
    """equal."""

    name = "same"

    @gc.per_series
    def weigh(self, lags):
        return [1 / lags.count] * lags.count


class Halved(gc.Decomposer):
    """Two halves."""

    name = "halved"

    def bands(self):
        return ["one", "other"]

    @gc.per_series
    def split(self, history):
        return {band: [value / 2 for value in history.values] for band in self.bands()}


class Relative(gc.Metric):
    """mape, as a fraction."""

    name = "relative_error"

    @gc.per_series
    def score(self, comparison):
        actual = comparison.actual[0].tolist()
        return [
            np.mean([abs(f / x - 1) for f, x in zip(row, actual, strict=True)]) for row in comparison.forecasts.tolist()
        ]


class Picky(gc.Model):
    """naive, for a series that ends above 100."""

    name = "picky"

    @gc.per_series
    def fit(self, history):
        last = history.values[-1]
        if last <= 100:
            raise gc.FitError("too small")
        history.note(last > 200, "large")
        return gc.Fit(history.values, lambda horizon: [last] * horizon, {"last": last})


def markov(**options):
    return {"base": "gm11", "correctors": [{"use": "markov", **options}]}


def names_of(kind):
    return [entry.name for entry in registry().entries() if entry.kind == kind and entry.owner.startswith("greychain ")]


HALVES = {band: {"bands": [band], "base": "gm11"} for band in Halved().bands()}
FRACTIONAL = {"use": "fractional", "order": 0.7}
TWINS = [
    *(({"base": Textbook(estimator=name)}, {"use": "gm11", "estimator": name}) for name in names_of("estimator")),
    *(
        ({"base": Textbook(accumulation=name)}, {"use": "gm11", "accumulation": name})
        for name in names_of("accumulation")
    ),
    *(
        ({"base": Textbook(), "correctors": [name]}, {"base": "gm11", "correctors": [name]})
        for name in names_of("corrector")
    ),
    ({"base": Textbook(estimator=Lstsq(), accumulation=Cumsum())}, "gm11"),
    ({"base": Driven(accumulation=Cumsum())}, "dgm1n"),
    ({"base": Driven(accumulation=FRACTIONAL)}, {"use": "dgm1n", "accumulation": FRACTIONAL}),
    ({"base": Driven(accumulation="new_information")}, {"use": "dgm1n", "accumulation": "new_information"}),
    ({"base": "gm11", "transforms": [Logarithm()]}, {"base": "gm11", "transforms": ["log"]}),
    ({"base": "gm11", "correctors": [Flatten()]}, {"base": "gm11", "correctors": [{"use": "damp", "factor": 0}]}),
    (markov(partitioner=Quantiles()), markov(partitioner="quantile")),
    (markov(weighting=Same()), markov(weighting="equal")),
    ({"use": "decompose", "decomposer": Halved(), "components": HALVES}, "gm11"),
]


@pytest.mark.parametrize(("looped", "batched"), TWINS, ids=[str(batched) for _, batched in TWINS])
def test_a_stage_written_per_series_equals_its_batched_twin(looped, batched):
    ours, theirs = (gc.Chain.parse(spec).fit(PANEL, drivers=DRIVERS) for spec in (looped, batched))
    assert not ours.failures
    assert_allclose(path(ours), path(theirs), rtol=1e-7)


def test_series_may_differ_in_their_number_of_states():
    assert_conforms(Quantiles, varying=True)
    together = path(gc.Chain.parse(markov(partitioner=Quantiles(varying=True))).fit(PANEL))
    counts = np.where(PANEL[:, 1] < gc.Chain.parse("gm11").fit(PANEL).fitted[:, 1], 3, 4).tolist()
    assert set(counts) == {3, 4}
    for x, states, found in zip(PANEL, counts, together, strict=True):
        assert_allclose(found, path(gc.Chain.parse(markov(partitioner={"use": "quantile", "states": states})).fit(x)))


def test_failures_notes_and_details_stay_with_their_series():
    fit = gc.Chain(base=Picky()).fit([[1, 150], [1, 50], [1, 250]])
    assert_allclose(fit.predict(1), [[150], [np.nan], [250]])
    assert (fit.failures, fit.notes) == ({1: "too small"}, {"large": [2]})
    assert fit.details[2]["base"]["last"] == 250


def test_a_series_that_a_metric_cannot_score_borrows_no_score():
    comparison = gc.Comparison.of(np.array([[2.0, 4], [0, 4]]), np.array([[[3.0, 4], [2, 8]]] * 2))
    assert_allclose(Relative().score(comparison), [[0.25, 0.5], [np.nan, np.nan]])


@pytest.mark.usefixtures("own_registry")
def test_a_backtest_and_its_ranking_take_per_series_stages():
    gc.register(Textbook)
    gc.register(Relative)
    result = gc.run(
        {
            "data": {"values": PANEL[0].tolist()},
            "models": {"ours": "textbook", "theirs": "gm11"},
            "rank": {"by": "relative_error"},
        }
    )
    scores = result.ranking.set_index("model")
    assert scores.loc["ours", "relative_error"] == pytest.approx(scores.loc["theirs", "mape"] / 100)
    ours, theirs = (
        result.forecast[result.forecast["model"] == name].select_dtypes("number") for name in ("ours", "theirs")
    )
    assert_allclose(ours, theirs, rtol=1e-7)
