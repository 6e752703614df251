"""The grey-model checks, against peers' values and sums done here in plain Python."""

import math
import statistics
import subprocess
import sys

import pandas as pd
import pytest

from greychain.evaluation.grey_check_words import check_lines
from report.report_runs import CHINA, growth, run_of

TEXTBOOK = [2.874, 3.278, 3.337, 3.39, 3.679]
SATURATING = [23.36, 43.19, 58.73, 70.87, 83.71, 92.91, 99.73, 105.08, 109.73, 112.19, 113.45]
FLUCTUATING = [129, 151, 132, 144, 119, 125, 127, 132]
NEEDS_A = ["ratio_deviation", "minus_a", "supported_horizon"]


def table_of(values, models, **keys):
    return run_of(values, models, backtest={"origins": 0}, forecast={"levels": []}, **keys).diagnostics


def row_of(values, model="gm11", **keys):
    return table_of(values, {"m": model}, **keys).iloc[0]


def gm11_by_hand(x):
    sums = [sum(x[: k + 1]) for k in range(len(x))]
    slope, b = statistics.linear_regression([(sums[k] + sums[k - 1]) / 2 for k in range(1, len(x))], x[1:])
    a = -slope
    response = [(x[0] - b / a) * math.exp(-a * k) + b / a for k in range(len(x))]
    return a, [x[0]] + [response[k] - response[k - 1] for k in range(1, len(x))]


@pytest.mark.parametrize(
    ("values", "c", "p", "grade", "ratios", "band", "inside"),
    [
        (TEXTBOOK, 0.2124719861, 1, "good", (0.8767541184, 0.9843657817), (0.7165313106, 1.3956124251), "pass"),
        (SATURATING, 0.2875931439, 1, "good", (0.5408659412, 0.9888937858), (0.8464817249, 1.1813604129), "fail"),
        (FLUCTUATING, 0.7878131449, 0.375, "unqualified", (0.85430464, 1.21008403), (0.8007374, 1.24884887), "pass"),
    ],
)
def test_agrees_with_greypredict_and_mathmodels(values, c, p, grade, ratios, band, inside):
    row = row_of(values)
    assert [row.c, row.p] == pytest.approx([c, p])
    assert [row.ratio_min, row.ratio_max, row.ratio_lo, row.ratio_hi] == pytest.approx([*ratios, *band])
    assert [row.grade, row.ratio_check, row.basis] == [grade, inside, "in-sample"]


@pytest.mark.parametrize("unit", [1, 1e-9, 1e13])
def test_agrees_with_sums_by_hand_in_any_unit(unit):
    a, fitted = gm11_by_hand(CHINA)
    deviations = [abs(1 - (1 - a / 2) / (1 + a / 2) * CHINA[k - 1] / CHINA[k]) for k in range(1, 10)]
    errors = [x - f for x, f in zip(CHINA, fitted, strict=True)]
    row = row_of([x * unit for x in CHINA])
    assert row.minus_a == pytest.approx(-a)
    assert row.ratio_deviation == pytest.approx(max(deviations))
    assert row.mean_relative_error == pytest.approx(100 * sum(abs(errors[k]) / CHINA[k] for k in range(1, 10)) / 9)
    assert row.c == pytest.approx(statistics.stdev(errors) / statistics.stdev(CHINA))


def test_grade_is_the_worse_of_c_and_p():
    values = {str(place): series for place, series in enumerate((growth(300, 9) / growth(300, 9, 1) ** 0.6).tolist())}
    table = table_of(values, {"m": "gm11"})
    limits = [("good", 0.35, 0.95), ("qualified", 0.5, 0.8), ("marginal", 0.65, 0.7), ("unqualified", math.inf, 0)]
    expected = [next(name for name, c, p in limits if row.c <= c and row.p >= p) for row in table.itertuples()]
    assert table.grade.tolist() == expected
    assert len(set(expected)) == 4


@pytest.mark.parametrize(
    ("minus_a", "horizon"), [(0.29, "long"), (0.31, "short"), (0.51, "caution"), (1.01, "none"), (-0.6, "caution")]
)
def test_the_horizon_that_a_supports(minus_a, horizon):
    ratio = (2 + minus_a) / (2 - minus_a)  # a geometric series satisfies the grey equation exactly with this a
    row = row_of([ratio**k for k in range(6)])
    assert [row.minus_a, row.ratio_deviation] == pytest.approx([minus_a, 0], abs=1e-9)
    assert row.supported_horizon == horizon


@pytest.mark.parametrize("model", [{"window": 5, "base": "gm11"}, {"base": {"window": 5, "base": "gm11"}}])
def test_a_window_is_checked_as_if_it_were_all_the_data(model):
    pd.testing.assert_series_equal(row_of([0, 500, -3, *TEXTBOOK], model), row_of(TEXTBOOK))


def test_ratios_and_a_are_of_the_transformed_series_and_ignore_correctors():
    row = row_of(SATURATING, {"transforms": [{"use": "shift", "by": 200}], "base": "gm11", "correctors": ["damp"]})
    assert row.ratio_check == "pass"
    assert row.ratio_min == pytest.approx(223.36 / 243.19)
    assert row.minus_a == pytest.approx(-gm11_by_hand([x + 200 for x in SATURATING])[0])


@pytest.mark.parametrize("model", ["drift", "dgm11", "ngbm11", "auto", {"use": "gm11", "accumulation": "fractional"}])
def test_checks_that_need_a_are_null_for_other_models(model):
    row = row_of(CHINA, model)
    assert row[NEEDS_A].isna().all()
    assert row[["ratio_check", "mean_relative_error", "c"]].notna().all()


def test_a_residual_that_means_nothing_is_left_out():
    row = row_of([10, 12, 11, 15, 14], "naive")
    assert row.mean_relative_error == pytest.approx(100 * (2 / 12 + 1 / 11 + 4 / 15 + 1 / 14) / 4)
    assert row.c == pytest.approx(statistics.stdev([2, -1, 4, -1]) / statistics.stdev([12, 11, 15, 14]))


def test_constants_zeros_and_gaps_give_null_where_a_check_has_no_meaning():
    constant, zeros, one_zero = (row_of(x) for x in ([0.1] * 6, [0] * 6, [3, 4, 0, 5, 6, 7]))
    assert constant[["c", "p", "grade"]].isna().all()
    assert [constant.minus_a, constant.mean_relative_error] == pytest.approx([0, 0], abs=1e-9)
    assert check_lines(zeros) == []
    assert one_zero[["ratio_min", "ratio_check", "ratio_deviation", "mean_relative_error"]].isna().all()
    uneven = row_of([10, None, 12, 13, None, 16, 17], "gm11_uneven", data={"gaps": "keep"})
    assert uneven[["ratio_check", *NEEDS_A]].isna().all()
    assert uneven.points == 5


def test_an_interpolated_value_is_not_scored():
    values = [10, 11, 12.5, 14, 15, 17]
    fitted = gm11_by_hand(values)[1]
    row = row_of([10, 11, None, 14, 15, 17], data={"gaps": "interpolate"})
    assert row.mean_relative_error == pytest.approx(25 * sum(abs(1 - fitted[k] / values[k]) for k in (1, 3, 4, 5)))


def test_rows_follow_the_data_then_the_models_and_leave_out_failures():
    table = table_of({"b": CHINA, "short": [1, 2], "a": TEXTBOOK}, {"z": "gm11", "y": "drift"})
    assert table[["series", "model"]].sum(axis=1).tolist() == ["bz", "by", "shorty", "az", "ay"]
    assert table_of([1, 2], {"m": "gm11"}).columns.tolist() == table.columns.tolist()


def test_lines_give_value_verdict_formula_and_threshold():
    ratios, _, _, posterior, a = check_lines(row_of(SATURATING))
    assert all(part in ratios for part in ("0.5409 to 0.9889", "0.8465 to 1.1814", "some outside", "exp(±2/(n+1))"))
    assert all(part in posterior for part in ("C = 0.2876", "grade 1", "sd(e)/sd(x)", "0.35, 0.50, 0.65"))
    assert "一级" in posterior.zh
    assert f"-a = {-gm11_by_hand(SATURATING)[0]:.4f}" in a


def test_importing_costs_no_heavy_library():
    code = "import sys, greychain.report.page, greychain.report.figures; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "greychain.evaluation.grey_checks" in loaded
    assert not {"matplotlib", "scipy", "jinja2"} & set(loaded)
