import io
import re

import docx
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from scipy import stats

import greychain as gc
from greychain.evaluation.diebold_mariano import diebold_mariano
from greychain.report.paper.figures import charts
from greychain.report.paper.files import paper_files, studies_of
from greychain.report.paper.latex import document, escaped, latex_table
from greychain.report.paper.tables import exhibits
from greychain.report.rendering import titled_figure
from support import long_table

TWH = [1347.2, 1463.4, 1633.2, 1903.2, 2197.1, 2494.0, 2858.9, 3271.2, 3454.1, 3703.2, 4193.5, 4700.1, 4976.3, 5420.3]
TWH += [5638.4, 5802.0, 6192.7, 6482.1]
PUBLISHED = pytest.approx([6.7469, 15.0188], abs=1e-4)


def china(models=("gm11", "drift"), horizon=2, values=TWH, **data):
    data = {"values": {"China": values}, "start": 2000, "unit": "TWh", **data}
    return gc.run(
        {"data": data, "models": {name: name for name in models}, "backtest": {"origins": 3, "horizon": horizon}}
    )


def exhibit(result, name):
    [study], _ = studies_of(result._run)
    return next(one for one in exhibits(study) if one.name == name)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    china().save(out := tmp_path_factory.mktemp("paper"), reports=["paper"], figures="none")
    return out


def test_the_holdout_gives_the_published_mapes():
    rows = china().holdout.query("model == 'gm11'")
    assert list(rows) == ["series", "model", "period", "part", "actual", "value", "ape"]
    assert rows["part"].tolist() == ["fit"] * 16 + ["test"] * 2 and rows["period"].iloc[-1] == "2017"
    assert rows.groupby("part")["ape"].mean().tolist() == PUBLISHED


def test_the_holdout_knows_nothing_of_the_test_years():
    one, other = (china(["auto", "gm_fourier_markov"], values=[*TWH[:-2], last, last]).holdout for last in (6000, 9000))
    assert one["value"].equals(other["value"])


def test_the_test_values_of_a_panel_are_its_last_backtest_window():
    result = gc.forecast(long_table(7), ["gm11", "naive"], chunk_size=3)
    last = result.backtest[result.backtest["cutoff"] == result.backtest.groupby("series")["cutoff"].transform("max")]
    tested = result.holdout.query("part == 'test'")[["series", "model", "period", "actual", "value"]]
    assert tested.to_numpy().tolist() == last.drop(columns=["cutoff", "step"]).to_numpy().tolist()


def test_every_format_holds_the_mapes(saved):
    assert (
        pd.read_csv(saved / "holdout.csv").query("model == 'gm11'").groupby("part")["ape"].mean().tolist() == PUBLISHED
    )
    assert pd.read_csv(saved / "paper/accuracy.csv").loc[0, ["fit_mape", "test_mape"]].tolist() == PUBLISHED
    assert pd.read_csv(saved / "paper/values.csv")["gm11_ape"][-2:].tolist() == PUBLISHED
    latex = re.findall(r"MAPE \(\\%\) &  &  & ([\d.]+)", (saved / "paper/values.tex").read_text("utf-8"))
    rows = [[cell.text for cell in row.cells] for row in docx.Document(saved / "paper/tables.docx").tables[0].rows]
    assert latex == [row[3] for row in rows if "MAPE" in row[0]] == ["6.7469", "15.0189"]


def test_the_parameters_are_those_of_the_training_years(saved):
    x = np.array(TWH[:16])
    z = x.cumsum()[1:] - x[1:] / 2
    slope, b = np.polyfit(z, x[1:], 1)
    found = pd.read_csv(saved / "paper/parameters.csv").query("model == 'gm11'").set_index("parameter")["value"]
    assert_allclose(found[["a", "b"]], [-slope, b])


def test_figures_are_for_print(saved):
    assert Image.open(io.BytesIO((saved / "paper/fit.png").read_bytes())).info["dpi"] == pytest.approx(
        (300, 300), abs=0.1
    )
    assert (saved / "paper/fit.pdf").read_bytes().startswith(b"%PDF")
    [study], _ = studies_of(china(["gm11", "drift", "verhulst"])._run)
    figure = titled_figure(next(charts(study)), "en", "", raster=False)
    [axes] = figure.axes
    assert (axes.get_xlabel(), axes.get_ylabel(), axes.get_title(), figure.get_suptitle()) == (
        "Year",
        "China (TWh)",
        "",
        "",
    )
    *curves, split = axes.lines
    assert len({curve.get_marker() for curve in curves}) == 4 and split.get_xdata()[0] == 15.5
    assert_allclose(curves[1].get_ydata()[:16], gc.Chain.parse("gm11").fit(TWH[:16]).fitted)


def test_the_corrected_test_at_one_step_is_the_paired_t_test():
    result = china(horizon=6)
    tested = result.holdout.query("part == 'test'")
    errors = (tested["actual"] - tested["value"]).abs().to_numpy().reshape(2, 6)
    found = exhibit(result, "diebold_mariano").numbers
    assert_allclose(found[["statistic", "p_value"]], [stats.ttest_rel(*errors**power)[:2] for power in (2, 1)])
    assert "too few to rely on" in found["note"][0]
    assert np.isnan(diebold_mariano(errors[0], errors[0] + 1)).all()


def test_two_test_points_are_too_few(saved):
    found = pd.read_csv(saved / "paper/diebold_mariano.csv")
    assert found["p_value"].isna().all() and found["note"].str.contains("too few points").all()
    assert "too few points" in (saved / "paper/diebold_mariano.tex").read_text("utf-8")


def test_names_stay_text_in_latex_and_chinese_gets_its_engine():
    assert escaped("[a]_1 & 5% \\input{x}\n$") == r"{[}a{]}\_1 \& 5\% \textbackslash{}input\{x\} \$"
    [table] = exhibit(china(), "values").printed
    assert "ctex" not in document([latex_table(table, "en")], "en")
    assert all(word in document([latex_table(table, "zh")], "zh") for word in ("xelatex", "{ctex}", "拟合 MAPE"))


def test_kept_gaps_and_a_model_that_failed(recwarn):
    files = dict(paper_files(china(["gm11_uneven", "gm11"], values=[*TWH[:5], None, *TWH[6:]], gaps="keep")._run, "en"))
    assert "2005" not in files["values.csv"]["period"].tolist()
    assert "gm11 failed at the last origin" in files["notes.txt"].decode()


def test_without_a_backtest_it_says_what_to_set():
    result = gc.forecast(TWH[:4], "gm11")
    assert result.holdout.empty
    with pytest.warns(UserWarning, match="backtest"):
        assert list(dict(paper_files(result._run, "en"))) == ["notes.txt"]


@pytest.mark.parametrize(("name", "label"), [("用电量(TWh)", "用电量(TWh)"), ("TWh sold", "TWh sold (TWh)")])
def test_an_axis_gives_the_unit_once(name, label):
    result = gc.run({"data": {"values": {name: TWH}, "unit": "TWh"}, "models": {"m": "gm11"}})
    [study], _ = studies_of(result._run)
    assert titled_figure(next(charts(study)), "en", "", raster=False).axes[0].get_ylabel() == label


def test_a_search_lists_what_it_found_and_a_second_table_of_values_is_a_continuation():
    tuned = {"use": "tune", "model": {"use": "gm11", "accumulation": "fractional"}, "optimiser": "grid"}
    models = {"fgm": {**tuned, "ranges": {"accumulation.order": [0, 2]}}, "arima": {"use": "arima", "order": [1, 1, 0]}}
    models |= {"gm11": "gm11", "drift": "drift"}
    result = gc.run({"data": {"values": TWH}, "models": models, "backtest": {"origins": 1}, "forecast": {"levels": []}})
    names = exhibit(result, "parameters").numbers["parameter"].tolist()
    assert {"accumulation.order", "ar.L1"} <= set(names) and not [name for name in names if "acf" in name]
    assert [table.title.endswith("(continued)") for table in exhibit(result, "values").printed] == [False, True]
