"""Each fault once, with its file, its line and the path that the user wrote."""

import pytest

import greychain as gc
from greychain.config.load import load_experiment

DATA = "data: {values: [1, 2, 3, 4]}\n"


def test_all_faults_come_at_once_in_the_order_of_the_file(faults):
    assert faults(
        """data:
  path: a.csv
  tme: year
models:
  a: drfit
  b: {use: gm11, estimatr: ridge, windw: 3}
  c:
    base: gm11
    estimator: ridge
    correctors:
      - use: damp
        factor: -1
  a: naive
  d: {bse: gm11}
  e: {use: combine, models: [gm11, niave]}
forcast: {horizon: 3}
"""
    ) == [
        "e.yaml, line 3: data.tme: unknown key. Did you mean 'time'?",
        "e.yaml, line 5: models.a: unknown model 'drfit'. Did you mean 'drift'?",
        "e.yaml, line 6: models.b.estimatr: unknown key. Did you mean 'estimator'?",
        "e.yaml, line 6: models.b.windw: unknown key. Did you mean 'window'?",
        "e.yaml, line 9: models.c.estimator: is an option of the base model: write `base: {use: gm11, estimator: ...}`",
        "e.yaml, line 12: models.c.correctors.0.factor: should be at least 0, not -1",
        "e.yaml, line 13: models.a: duplicate key: it is given twice, on lines 5 and 13. Keep one",
        "e.yaml, line 14: models.d.bse: unknown key. Did you mean 'base'?",
        "e.yaml, line 15: models.e.models.1: unknown model 'niave'. Did you mean 'naive'?",
        "e.yaml, line 16: forcast: unknown key. Did you mean 'forecast'?",
    ]


def test_a_fault_in_an_anchor_is_given_once_where_it_is_written(faults):
    (fault,) = faults(f"x-a: &a\n  base: gm11\n  window: 0\n{DATA}models: {{a: *a, b: {{<<: *a}}}}")
    assert fault == "e.yaml, line 3: models.a.window: should be at least 1, not 0"


def test_a_fault_is_not_repeated_for_each_variant(faults):
    assert faults(
        f"""{DATA}models:
  m:
    base: gm11
    correctors: [dampp]
    grid:
      window: [0, 5, 6]
      estimator: [ridge, weigted]
      correctors.3.factor: [0.5]
      summary: text
"""
    ) == [
        "e.yaml, line 5: models.m.correctors.0: unknown corrector 'dampp'. Did you mean 'damp'?",
        "e.yaml, line 7: models.m.grid.window.0: should be at least 1, not 0",
        "e.yaml, line 8: models.m.grid.estimator.1: unknown estimator 'weigted'. Did you mean 'weighted'?",
        "e.yaml, line 9: models.m.grid.correctors.3.factor: the list has no item '3': its items are numbered 0 to 0"
        " (in m[window=0, estimator=ridge, factor=0.5])",
        "e.yaml, line 10: models.m.grid.summary: should be a list of the values to try, as in [a, b]",
    ]


def test_a_fault_of_some_variants_names_one(faults):
    (fault,) = faults(f"{DATA}models:\n  m: {{use: gm11, estimator: ridge, grid: {{use: [gm11, naive]}}}}")
    assert fault.startswith("e.yaml, line 3: models.m.estimator: unknown key")
    assert fault.endswith("(in m[use=naive])")


@pytest.mark.parametrize(
    ("override", "expected"),
    [
        ("forecast.horizon=0", "--set: forecast.horizon: should be at least 1, not 0"),
        ("forcast.horizon=3", "--set: forcast.horizon: 'forcast' is an unknown key. Did you mean 'forecast'?"),
        ("models.plian.window=3", "--set: models.plian.window: there is no 'plian'. Did you mean 'plain'?"),
        ("models.plain.estimatr=l1", "Did you mean 'estimator'?"),
        ("models.plain.correctors=[dampp]", "--set: models.plain.correctors.0: unknown corrector 'dampp'"),
        ("forecast.horizon.steps=3", "there is a single value here"),
        ("forecast.levels=[80", "--set: forecast.levels.0: this is not valid YAML"),
        ("models.plain.correctors[0]=damp", "index a list with a dot"),
        ("models.plain={use: arima, order: [1, 1]}", "models.plain.order.2: this item is required"),
        ("horizon", "should be KEY=VALUE"),
        ("data.path=a.csv", "line 1: data: give either `path` or `values`, not both (after --set data.path)"),
    ],
)
def test_a_fault_caused_by_set_says_so(faults, override, expected):
    (fault,) = faults(f"{DATA}models: {{plain: gm11}}", override)
    assert expected in fault


def test_set_is_not_blamed_for_the_files_own_fault(faults):
    assert faults(f"{DATA}models: {{m: {{use: gm11, window: 0}}}}", "models.m.estimator=ridge") == [
        "e.yaml, line 2: models.m.window: should be at least 1, not 0"
    ]


@pytest.mark.parametrize("models", ["", "models: [auto]", "models: auto"])
def test_models_that_are_missing_or_not_named_get_an_example(faults, models):
    (fault,) = faults(DATA + models)
    assert fault.endswith("as in `models: {auto: auto}`")


def test_a_mapping_gives_paths_without_lines():
    with pytest.raises(gc.ConfigError) as caught:
        load_experiment({"data": {"values": [1]}, "models": {"m": {"use": "gm11", "estimator": "ridg"}}})
    assert str(caught.value) == "models.m.estimator: unknown estimator 'ridg'. Did you mean 'ridge'?"


def test_a_flood_of_faults_is_cut_short(faults):
    lines = faults(DATA + "models:\n" + "".join(f"  m{index}: nothing\n" for index in range(80)))
    assert (len(lines), lines[-1]) == (51, "... and 30 more")


@pytest.mark.parametrize("line", ["holdout: 3", "test_size: 3", "backtest: 3", "backtest: {train: 8}"])
def test_a_holdout_in_other_words_is_shown_the_backtest(faults, line):
    [fault] = faults(f"{DATA}models: {{a: gm11}}\n{line}\n")
    assert "`backtest: {origins: 1, horizon: N}`" in fault


@pytest.mark.parametrize("models", ["{a: {use: arima, order: (1, 1, 1)}}", "{GM(1,1): gm11}", "[GM(1,1), drift]"])
def test_round_brackets_that_a_comma_cuts_are_one_fault(faults, load, models):
    [fault] = faults(f"{DATA}models: {models}\n")
    assert "line 2" in fault and "put a name in quotes" in fault
    assert list(load(DATA + "models: {'GM(1,1)': gm11, line (a): drift}").models) == ["GM(1,1)", "line (a)"]
