import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import greychain as gc
from support import CHINA, CONFIGS, growing, long_table

BASELINES = {"naive": "naive", "drift": "drift"}


def run(values, models=BASELINES, data=None, **keys):
    return gc.run({"data": {"values": values, **(data or {})}, "models": models, **keys})


def has_note(result, *words):
    return any(all(word in note for word in words) for note in result.notes)


def test_origins_roll_by_the_step_and_the_last_ends_at_the_last_value():
    table = run(CHINA, {"naive": "naive"}, {"start": 2000}, backtest={"origins": 2, "horizon": 2, "step": 3}).backtest
    assert table[["cutoff", "step", "period", "actual", "forecast"]].to_numpy().tolist() == [
        ["2004", 1, "2005", 24940, 21971],
        ["2004", 2, "2006", 28588, 21971],
        ["2007", 1, "2008", 34541, 32712],
        ["2007", 2, "2009", 37032, 32712],
    ]


def test_the_scores_worked_by_hand():
    # From 10, 12, 14 and from 10, 12, 14, 18, naive gives 14 and 18, and drift 16 and 18 + 8/3. The truth is 18 and 20.
    ranking = run([10, 12, 14, 18, 20], backtest={"origins": 2, "horizon": 1}).ranking.set_index("model")
    lo, hi = 2 / 3, 4
    assert ranking.loc["naive", ["grey_degree", "mape", "smape", "mase", "rmse"]].tolist() == pytest.approx(
        [
            ((lo + hi / 2) / (4 + hi / 2) + (lo + hi / 2) / (2 + hi / 2)) / 2,
            50 * (4 / 18 + 2 / 20),
            100 * (4 / 32 + 2 / 38),
            (4 / 2 + 2 / (8 / 3)) / 2,
            np.sqrt(10),
        ]
    )
    assert ranking["rank"].to_dict() == {"drift": 1, "naive": 2}


def test_the_overall_scores_are_the_means_of_each_series_own():
    result = gc.forecast(long_table(12), ["gm11", "drift", "naive"])
    columns = ["grey_degree", "mape", "smape", "mase", "rmse"]
    means = result.ranking_by_series.groupby("model")[columns].mean()
    assert_allclose(result.ranking.set_index("model").loc[means.index, columns], means)
    alone = gc.forecast(long_table(12).query("unique_id == 's007'"), ["gm11", "drift", "naive"]).ranking
    assert_allclose(result.ranking_by_series.query("series == 's007'")[columns], alone[columns])


def test_a_perfect_fit_does_not_win_the_ranking():
    models = {"overfit": {"use": "polynomial", "degree": 6, "window": 7}, "drift": "drift"}
    result = run(growing(1, 16)[0].tolist(), models)
    assert result.fitted.query("model == 'overfit'").eval("abs(actual - fitted)").max() < 1e-6
    assert result.ranking["model"].tolist() == ["drift", "overfit"]


def test_a_model_cannot_win_by_failing_on_some_windows():
    result = run(
        (100 * 1.2 ** np.arange(7)).tolist(), {"gm11": "gm11", "naive": "naive"}, backtest={"origins": 4, "horizon": 1}
    )
    ranking = result.ranking.set_index("model")
    assert ranking.loc["gm11", "smape"] < ranking.loc["naive", "smape"]
    assert ranking[["rank", "windows", "failed"]].T.to_dict("list") == {"naive": [1, 3, 0], "gm11": [2, 3, 1]}
    assert has_note(result, "gm11 failed on more backtest windows")
    assert result.failures[["model", "cutoff"]].to_numpy().tolist() == [["gm11", "3"]]


def test_a_bad_series_does_not_stop_the_panel_or_borrow_a_forecast():
    result = run(
        {"good": CHINA, "negative": [-1, *CHINA], "gap": [1, 2, None, 4, 5]}, {"gm11": "gm11", "drift": "drift"}
    )
    made = result.forecast[["series", "model"]].drop_duplicates().to_numpy().tolist()
    assert made == [["good", "gm11"], ["good", "drift"], ["negative", "drift"]]
    assert "gaps: interpolate" in result.failures.query("series == 'gap'")["reason"].iloc[0]


def test_with_no_forecast_at_all_python_gets_an_error():
    with pytest.raises(gc.FitError, match="at least 4 points"):
        gc.forecast([1, 2, 3], "gm11")


def test_chosen_origins_are_stated_and_so_is_a_series_too_short_to_test():
    chosen = run(CHINA)
    assert has_note(chosen, f"{chosen.backtest['cutoff'].nunique()} origin", f"{chosen.backtest['step'].max()} step")
    short = run(CHINA[:4], {"gm11": "gm11"})
    assert short.ranking.empty and len(short.forecast) == 5
    assert has_note(short, "Too short to backtest")


def test_the_winner_is_set_against_a_baseline_that_was_not_listed():
    drift = run(CHINA).ranking.set_index("model").loc["drift", "smape"]
    assert has_note(run(CHINA, {"naive": "naive"}), "naive loses to the drift baseline", f"against {drift:.2f}%")


def test_seasonal_data_get_the_seasonal_baseline_and_a_warning_for_other_models():
    monthly = pd.read_csv(CONFIGS / "us_generation_monthly.csv").tail(60)
    result = gc.forecast(monthly, {"plain": "gm11", "adjusted": {"transforms": ["seasonal"], "base": "gm11"}})
    assert has_note(result, "seasonal_naive baseline")
    assert [note.split(":")[0] for note in result.notes if "the data are seasonal" in note] == ["plain"]
    assert not has_note(gc.forecast(growing(1, 60)[0], "gm11", season=12), "the data are seasonal")


def test_it_says_when_mase_would_pick_another_winner():
    table = pd.DataFrame({"actual": [10, 20, 30, 40], "mostly": [10, 20, 30, 60], "evenly": [14, 24, 34, 44]})
    ranking = gc.rank(table, "actual")
    assert ranking["model"][0] == "mostly"
    assert any("By MASE the winner would be evenly" in note for note in ranking.attrs["notes"])


def test_rank_by_takes_another_metric_but_not_one_that_ignores_level():
    assert run(CHINA, rank={"by": "rmse"}).ranking["rmse"].is_monotonic_increasing
    for degree in ("absolute", "relative", "synthetic"):
        with pytest.raises(gc.ConfigError, match="ignores level"):
            run(CHINA, rank={"by": degree})


def test_models_may_be_named_listed_or_mapped():
    chains = ["gm11", {"use": "gm11", "window": 5}, gc.Chain.parse("drift")]
    assert gc.forecast(CHINA, chains).forecast["model"].unique().tolist() == ["gm11", "gm11_2", "drift"]
    assert gc.forecast(CHINA, {"mine": "gm11"}, 1).details[0]["model"] == "mine"


def test_it_says_how_few_series_the_overall_ranking_rests_on():
    result = run(
        {"clean": CHINA, "zero": [0, *CHINA], "negative": [-1, *CHINA]}, {"gm11": "gm11", "verhulst": "verhulst"}
    )
    assert has_note(result, "rests on 1 of the 3 series")


def test_it_says_when_every_backtest_failed():
    assert has_note(gc.forecast(growing(1, 16)[0], "wavelet_markov"), "Every backtest forecast failed")


def test_it_says_when_the_winner_has_no_forecast():
    result = run([*CHINA, -1], {"gm11": "gm11", "zero": "zero"}, backtest={"origins": 5, "horizon": 1})
    assert has_note(result, "gm11 ranks first", "gives no forecast")


def test_it_says_when_the_chosen_metric_is_undefined():
    assert has_note(run([3, 2, 1, 2, 1, 0], rank={"by": "mape"}), "the order is by MASE")


def test_a_driver_is_not_interpolated_from_beyond_the_backtests_horizon():
    def from_2007(last):
        gdp = [20, 22, 23, 25, 26, 28, 29, None, None, None, last, 40]
        table = pd.DataFrame({"year": range(2000, 2012), "use": [*CHINA, 41934, None], "gdp": gdp})
        backtest = {"backtest": {"origins": 3, "horizon": 1}}
        result = gc.forecast(table, "dgm1n", drivers="gdp", gaps="interpolate", overrides=backtest)
        return result.backtest.query("cutoff == '2007'")["forecast"].item()

    assert from_2007(35) == from_2007(70)


def test_it_says_when_scaling_leaves_the_degree_blind():
    one_point = {"backtest": {"origins": 1, "horizon": 1}}
    assert has_note(run(CHINA, rank={"scale": "initial"}, **one_point), "cannot tell these models apart")
    assert not has_note(run(CHINA, **one_point), "cannot tell these models apart")


def test_a_year_given_as_the_horizon_gets_a_note():
    assert has_note(gc.forecast(CHINA, "naive", horizon=2030), "2,030 periods")


def test_a_misspelt_argument_gets_a_suggestion():
    with pytest.raises(gc.ConfigError, match="Did you mean 'levels'"):
        gc.forecast(CHINA, level=[90])
