"""`--set` and `grid`: each result must equal the chain written out by hand."""

import pytest

import greychain as gc

DATA = "data: {values: [1, 2, 3, 4]}\n"
RIDGE = {"use": "gm11", "estimator": "ridge"}
EDITS = [
    ("base: gm11", "base.estimator", "ridge", RIDGE),
    ("base: gm11", "estimator", "ridge", RIDGE),
    ("use: gm11", "base.estimator", "ridge", RIDGE),
    ("use: gm11", "estimator.use", "ridge", RIDGE),
    ("use: gm11, window: 5", "estimator", "ridge", {**RIDGE, "window": 5}),
    ("use: gm11, estimator: ridge", "use", "dgm11", {**RIDGE, "use": "dgm11"}),
    ("use: gm11, estimator: ridge, window: 5", "base", "naive", {"base": "naive", "window": 5}),
    ("base: {use: gm11, estimator: ridge}", "use", "dgm11", {**RIDGE, "use": "dgm11"}),
    (
        "use: gm11, estimator: ridge",
        "estimator.penalty",
        "1e-3",
        {**RIDGE, "estimator": {"use": "ridge", "penalty": 0.001}},
    ),
    ("use: gm11", "correctors.0", "damp", {"base": "gm11", "correctors": ["damp"]}),
    ("use: gm11", "transforms", "[log]", {"base": "gm11", "transforms": ["log"]}),
    ("use: gm11, window: 5", "window", "null", "gm11"),
    (
        "use: gm11",
        "accumulation",
        "{use: fractional, order: 0.3}",
        {"use": "gm11", "accumulation": {"use": "fractional", "order": 0.3}},
    ),
    ("use: combine", "models.1", "naive", {"use": "combine", "models": ["gm11", "naive"]}),
    ("use: combine", "models.gm11.estimator", "ridge", {"use": "combine", "models": {"gm11": RIDGE, "drift": "drift"}}),
    ("use: by_season, chains: {1: gm11}", "chains.1.estimator", "ridge", {"use": "by_season", "chains": {1: RIDGE}}),
    ("window: 5", "base", "drift", {"base": "drift", "window": 5}),
]


@pytest.mark.parametrize(("written", "key", "value", "expected"), EDITS)
def test_set_and_grid_reach_through_shorthand(load, written, key, value, expected):
    (by_set,) = load(f"{DATA}models: {{m: {{{written}}}}}", f"models.m.{key}={value}").models.values()
    (by_grid,) = load(f"{DATA}models: {{m: {{{written}, grid: {{{key}: [{value}]}}}}}}").models.values()
    assert by_set == by_grid == gc.Chain.parse(expected)


@pytest.mark.parametrize("written", ["gm_fourier_markov", "{use: gm_fourier_markov, window: 9}"])
def test_set_reaches_into_a_recipe_and_leaves_the_rest(load, written):
    text = f"{DATA}models: {{m: {written}, other: {written}}}"
    edits = ["correctors.1.partitioner=quantile", "correctors.1.partitioner.states=3", "correctors.1.lags=2"]
    models = load(text, *(f"models.m.{edit}" for edit in edits)).models
    expected = models["other"].to_config()
    expected["correctors"][1] |= {"partitioner": {"use": "quantile", "states": 3}, "lags": 2}
    assert models["m"].to_config() == expected
    assert models["other"] == load(text).models["m"]


def test_set_reaches_a_recipe_used_as_a_base(load):
    chain = load(f"{DATA}models: {{m: {{base: gm_fourier_markov}}}}", "models.m.base.correctors.1.lags=2").models["m"]
    assert (chain.base.correctors[1].lags, chain.correctors) == (2, ())


def test_set_reaches_defaults_that_were_not_written(load):
    experiment = load(f"{DATA}models: {{m: gm11}}", "forecast.levels.1=99", "backtest.origins=2", "models.n=drift")
    assert (experiment.forecast.levels, experiment.backtest.origins) == ((80, 99), 2)
    assert experiment.models["n"].base.name == "drift"


def test_edits_do_not_leak_through_anchors(load):
    models = load(
        f"x-c: &c [{{use: damp, factor: 0.5}}]\n{DATA}models:\n  a: &a {{base: gm11, correctors: *c}}\n  b: *a\n"
        "  c: {<<: *a, grid: {correctors.0.factor: [0.3]}}\n",
        "models.a.correctors.0.factor=0.1",
    ).models
    assert [chain.correctors[0].factor for chain in models.values()] == [0.1, 0.5, 0.3]


def test_model_names_with_dots(load, faults):
    models = load(f"{DATA}models: {{v1: gm11, v1.2: gm11}}", "models.v1.2.window=5", "models.v1.window=6").models
    assert (models["v1.2"].window, models["v1"].window) == (5, 6)
    (fault,) = faults(f"{DATA}models: {{a: gm11, a.base: gm11}}", "models.a.base=drift")
    assert "could mean 'a' or 'a.base'" in fault


GRID = f"""{DATA}models:
  first: naive
  m:
    use: gm_fourier_markov
    grid:
      correctors.1.partitioner: [sign_quartile, {{use: quantile, states: 3}}]
      correctors.1.lags: [1, 2]
  last: drift
"""


def test_a_grid_gives_every_combination_a_readable_name(load):
    models = load(GRID).models
    assert list(models) == [
        "first",
        "m[partitioner=sign_quartile, lags=1]",
        "m[partitioner=sign_quartile, lags=2]",
        "m[partitioner=quantile(states=3), lags=1]",
        "m[partitioner=quantile(states=3), lags=2]",
        "last",
    ]
    markov = models["m[partitioner=quantile(states=3), lags=2]"].correctors[1]
    assert (markov.partitioner.name, markov.partitioner.states, markov.lags) == ("quantile", 3, 2)


def test_set_pins_replaces_or_removes_an_axis(load):
    pinned = load(GRID, "models.m.correctors.1.lags=4").models
    assert pinned["m[partitioner=sign_quartile]"].correctors[1].lags == 4
    assert len(pinned) == 4
    assert len(load(GRID, "models.m.grid.correctors.1.lags=[1, 2, 3]").models) == 8
    assert list(load(GRID, "models.m.grid=null").models) == ["first", "m", "last"]


def test_a_stage_is_chosen_before_its_options_are_set(load):
    text = f"{DATA}models: {{m: {{use: gm11, grid: {{estimator.discount: [0.5], estimator: [weighted]}}}}}}"
    assert load(text).models["m[discount=0.5, estimator=weighted]"].base.estimator.discount == 0.5


def test_names_keep_enough_of_the_path_to_differ(load):
    grid = "{correctors.0.factor: [0.5], correctors.1.factor: [0.6]}"
    models = load(f"{DATA}models: {{m: {{base: gm11, correctors: [damp, damp], grid: {grid}}}}}").models
    assert list(models) == ["m[correctors.0.factor=0.5, correctors.1.factor=0.6]"]


@pytest.mark.parametrize(
    ("models", "expected"),
    [
        ("m: {use: gm11, grid: {window: [5, 5]}}", "5 is listed twice"),
        ("m: {use: gm11, grid: {window: []}}", "should be a list of the values to try"),
        ("m: {use: gm11, grid: [5]}", "should map option paths"),
        ("m: {use: gm11, grid: {estimator: [ridge], base.estimator: [weighted]}}", "sets the same option"),
        ("'m[window=5]': naive, m: {use: gm11, grid: {window: [5]}}", "two models are named 'm[window=5]'"),
        ("m: {base: {use: gm11, grid: {background: [0.4]}}}", "models.m.base.grid: a grid goes directly under"),
        ("m: {use: combine, models: {a: {use: gm11, grid: {window: [4]}}}}", "a grid goes directly under"),
    ],
)
def test_a_bad_grid(faults, models, expected):
    (fault,) = faults(f"{DATA}models: {{{models}}}")
    assert expected in fault
