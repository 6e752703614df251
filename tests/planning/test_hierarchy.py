import numpy as np
import pytest
from pandas.testing import assert_frame_equal
from pytest import approx

import greychain as gc
from plans import annual, column, keyed, planned, warnings_of
from support import growing

# At 10% and 50% a year the parts go on to 133.1 and 135, which make 268.1. Their total goes on to a little less.
TWO = annual(a=[100, 110, 121], b=[40, 60, 90])
TOTAL = 211 * (211 / 140) ** 0.5
CROSSED = {("E", "home"): [1, 2, 4], ("E", "work"): [5, 7, 8], ("W", "home"): [9, 8, 9], ("W", "work"): [2, 5, 7]}


def one_year(data, hierarchy, model="growth_rate", plan=(), **keys):
    result = planned(data, {"hierarchy": hierarchy, **dict(plan)}, model, 1, **keys)
    return dict(zip(result.forecast["series"], result.forecast["forecast"], strict=True)), result


@pytest.mark.parametrize("data", [TWO, TWO.assign(All=TWO["a"] + TWO["b"])], ids=["made", "given"])
def test_each_method_by_hand(data):
    gap = TOTAL - 268.1
    expected = {
        "bottom_up": (133.1, 135),
        "top_down": (133.1 * TOTAL / 268.1, 135 * TOTAL / 268.1),
        "weighted": (133.1 + gap * 121 / 422, 135 + gap * 90 / 422),
    }
    for method, (a, b) in expected.items():
        assert one_year(data, {"total": "All", "method": method})[0] == approx({"All": a + b, "a": a, "b": b})


def test_crossed_sums_hold_in_every_scenario_and_a_parts_load_reaches_its_totals():
    plan = {
        "hierarchy": {"total": "All", "by": ["region", "class"]},
        "scenarios": {"mid": {}, "low": {"percentile": 5}},
        "additions": [
            {"series": "E / work", "start": 2024, "amount": 3},
            {"series": "W / home", "start": 2023, "amount": -99},
        ],
    }
    result = planned(keyed(["region", "class"], CROSSED), plan, "growth_rate")
    totals = {"All": list(CROSSED)} | {
        key: [part for part in CROSSED if key in part] for key in ("E", "W", "home", "work")
    }
    for table, name in ((result.forecast, "forecast"), (result.forecast, "added"), (result.years, "total")):
        wide = table.pivot(index=["scenario", "period"], columns="series", values=name)
        assert len(wide.columns) == 9
        for total, parts in totals.items():
            assert wide[total].tolist() == approx(wide[[" / ".join(part) for part in parts]].sum(axis=1).tolist())
    assert column(result.forecast, "added", series="E") == [0, 3, 0, 3]
    assert (result.forecast["lo_95"] >= 0).all()
    assert result._run.totals == list(totals)


def test_nested_subtotals_are_made_for_a_key_that_the_names_do_not_show():
    rows = {("E", "x"): [1, 2], ("E", "y"): [3, 4], ("W", "W"): [5, 7]}
    found, _ = one_year(keyed(["region", "city"], rows), {"total": "All", "by": ["region", "city"]}, "naive")
    assert found == {"All": 13, "E": 6, "W (region)": 7, "x": 2, "y": 4, "W": 7}


@pytest.mark.parametrize("by", [[], ["region"]])
def test_subtotals_in_the_data_are_not_counted_twice(by):
    rows = CROSSED | {("E", "合计"): [6, 9, 12], ("W", "合计"): [11, 13, 16], ("N", "合计"): [1, 1, 1]}
    found, _ = one_year(keyed(["region", "class"], rows), {"total": "全省", "by": by})
    assert found["E / 合计"] == approx(found["E / home"] + found["E / work"])
    assert found["全省"] == approx(found["E / 合计"] + found["W / 合计"] + found["N / 合计"])
    assert "E" not in found


def test_a_subtotal_under_an_unknown_word_is_warned_of_until_it_is_named():
    data = keyed(["region", "class"], CROSSED | {("E", "both"): [6, 9, 12], ("W", "both"): [11, 13, 16]})
    assert "'both' looks like the sum" in warnings_of(one_year(data, {"total": "All"})[1])
    assert one_year(data, {"total": "All / both"}, "naive")[0]["All / both"] == 28


def test_several_columns_of_values_cross_with_a_key():
    data = keyed(["city"], {("a",): [1, 2], ("b",): [3, 4], ("All",): [4, 6]}).assign(z=[5, 5, 1, 2, 6, 7])
    assert one_year(data, {"total": "All"}, "naive", value=["y", "z"])[0]["All"] == 13


def test_a_made_total_has_the_drivers_of_its_parts():
    data = keyed(["city"], {("a",): [10, 11], ("b",): [20, 33]}).assign(gdp=[1, 2, 3, 5], price=[7, 8, 7, 8])
    plan = {"scenarios": {"s": {"growth": {"gdp": 10, "price": 0}}}}
    _, result = one_year(data, {"total": "All"}, "fixed_elasticity", plan, drivers=["gdp", "price"])
    drivers = result._run.panel_of("All").drivers
    assert (drivers["gdp"].tolist(), drivers["price"].tolist()) == (approx([4, 7, 7.7]), [7, 8, 8])


def test_a_made_total_does_not_take_a_late_start_for_growth():
    _, result = one_year(annual(a=[100, 101, 102, 103], b=[None, None, 50, 51], c=[None, None, None, 1]), {}, "naive")
    assert column(result.fitted, "actual", series="Total") == [152, 155]


@pytest.mark.filterwarnings("ignore")
def test_a_part_that_fails_leaves_no_total_short():
    rows = CROSSED | {("W", "work"): [0, 5, 7]}  # it has no average rate
    found, result = one_year(keyed(["region", "class"], rows), {"total": "All", "by": "region"})
    assert "W / work" not in found
    assert found["All"] == approx(28 * (28 / 15) ** 0.5)
    assert found["E"] == approx(found["E / home"] + found["E / work"])
    assert "no forecast (W / work), so the rest cannot add up to All, W" in warnings_of(result)
    found, result = one_year(annual(a=[1, 2, 3, 4], b=[1, None, 3, 4]), {"total": "All"})
    assert list(found) == ["a"]
    assert set(result.failures["series"]) == {"All", "b"}


@pytest.mark.filterwarnings("ignore")
def test_a_total_that_fails_is_its_parts_sum():
    found, result = one_year(TWO.assign(All=[140, None, 211]), {"total": "All"})
    assert found == approx({"a": 133.1, "b": 135, "All": 268.1})
    assert result.forecast.notna().all(axis=None)
    assert "All could not be forecast alone" in warnings_of(result)


def test_a_small_gap_is_noted_and_closed():
    found, result = one_year(TWO.assign(All=[140, 170, 211 * 1.02]), {"total": "All"})
    assert found["All"] == approx(found["a"] + found["b"])
    assert any("gap is up to 1.96%, in 2022" in note for note in result.notes)


def test_without_a_hierarchy_a_plain_sum_is_pointed_out():
    data = TWO.assign(province=TWO["a"] + TWO["b"])
    assert any("'province' is the sum" in note for note in gc.forecast(data, "naive").notes)
    assert not any("is the sum" in note for note in gc.forecast(TWO.assign(c=[150, 160, 211]), "naive").notes)
    assert list(one_year(data, {})[0]) == ["a", "b", "province"]
    assert "'province' looks like the sum" in warnings_of(one_year(data, {"total": "All"})[1])


@pytest.mark.parametrize(
    ("data", "hierarchy", "plan", "message"),
    [
        (TWO.assign(All=[170, 200, 250]), {}, {}, "'All' is not the sum of its 2 parts.*in 2022 it is 250 .* 211"),
        (TWO.assign(Total=[140, 170, 211]), {}, {}, "their own total, Total"),
        (TWO.assign(b=[40, 60, None]), {}, {}, "must end together.*: b.*end: 2021"),
        (TWO, {"by": ["region"]}, {}, "no key column 'region'"),
        (TWO, {"method": "weigthed"}, {}, "Did you mean 'weighted'"),
        (annual(All=[1, 2, 3]), {}, {}, "needs other series"),
        (TWO, {}, {"additions": [{"series": "All", "start": 2024, "amount": 1}]}, "'All' is a total"),
        (TWO, {}, {"additions": [{"start": 2024, "amount": 1}]}, "which series"),
    ],
)
def test_a_bad_hierarchy_is_refused_before_any_fit(data, hierarchy, plan, message, monkeypatch):
    monkeypatch.setattr(gc.Chain, "fit", None)
    with pytest.raises(gc.GreychainError, match=message):
        one_year(data, {"total": "All", **hierarchy}, plan=plan)


@pytest.mark.cluster
def test_no_engine_chunk_size_or_order_of_rows_changes_a_plan():
    from distributed import Client

    rows = {(f"r{index % 3}", f"c{index // 3}"): values for index, values in enumerate(growing(12, 10))}
    data = keyed(["region", "class"], rows).assign(gdp=np.ravel(growing(12, 10, seed=1)))
    plan = {
        "hierarchy": {"total": "All", "by": ["region", "class"]},
        "scenarios": {"a": {"growth": {"gdp": 3}}, "b": {"growth": {"gdp": 6}}, "c": {"percentile": 20}},
        "additions": [{"series": "r1 / c1", "start": 2030, "amount": 5}],
    }
    keys = {"drivers": "gdp", "overrides": {"backtest.origins": 1}}
    expected = planned(data, plan, "auto", **keys)
    with Client(processes=False, n_workers=1, threads_per_worker=2, dashboard_address=None) as client:
        ways = [(data, {"chunk_size": 7}), (data, {"jobs": 2}), (data, {"scheduler": client})]
        for table, way in [*ways, (data.sample(frac=1, random_state=0), {})]:
            result = planned(table, plan, "auto", **keys, **way)
            assert result._run.warnings == expected._run.warnings
            for name in ("forecast", "years"):
                found, wanted = (getattr(one, name).sort_values("series", kind="stable") for one in (result, expected))
                assert_frame_equal(found.reset_index(drop=True), wanted.reset_index(drop=True), check_exact=True)
