"""The figures: what they draw, their files and their fonts."""

import io
import re
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import font_manager

import greychain as gc
from greychain.report import fonts
from greychain.report.blocks import flattened
from greychain.report.canvas import Chart
from greychain.report.contents import Contents
from greychain.report.figures import figure_files, forecast_figure
from greychain.report.outline import outline_of
from greychain.report.rendering import titled_figure
from report.report_runs import AWKWARD, CHINA, Given, awkward_run, plan_run, planned, run_of


def small_run(name="demand"):
    return run_of({name: CHINA}, {"m": "gm11"}, backtest={"origins": 0}, data={"start": 2000})


def svg_words(content):
    return [element.text for element in ElementTree.fromstring(content).iter("{http://www.w3.org/2000/svg}text")]


def test_the_forecast_figure_draws_the_papers_numbers_at_their_years():
    [axes] = forecast_figure(small_run()).axes
    actual, fitted, forecast = (line.get_xydata() for line in axes.lines[1:])
    years = {label.get_text(): label.get_position()[0] for label in axes.get_xticklabels()}
    assert actual[:, 1].tolist() == CHINA
    assert fitted[1] == pytest.approx([years["2001"], 15483.2065])
    assert forecast[1] == pytest.approx([years["2010"], 43523.7936])
    assert len(axes.collections) == 2


def test_uneven_points_are_drawn_at_their_own_periods():
    run = run_of([10, None, None, 13, 14, None, 17], {"m": "gm11_uneven"}, data={"gaps": "keep"})
    actual, fitted, forecast = (line.get_xdata().tolist() for line in forecast_figure(run).axes[0].lines[1:])
    assert actual == fitted == [0, 3, 4, 6]
    assert forecast[:2] == [6, 7]


def test_a_chosen_series_and_model_are_drawn_or_refused_with_the_reason():
    run = run_of({"a": CHINA, "b": [5, 7, 9]}, {"grey": "gm11", "line": "drift"}, chunks=2)
    assert forecast_figure(run, series="b").get_suptitle() == "b: forecast by line"
    with pytest.raises(gc.FitError, match="at least 4 points"):
        forecast_figure(run, series="b", model="grey")
    with pytest.raises(gc.ConfigError, match="Did you mean 'grey'"):
        forecast_figure(run, model="gray")
    with pytest.raises(gc.ConfigError, match="no series 'c'"):
        forecast_figure(run, series="c")
    with pytest.raises(gc.ConfigError, match="png or svg"):
        list(figure_files(run, "en", "gif"))


def test_plotting_leaves_the_users_matplotlib_alone():
    code = f"""
import sys, matplotlib, greychain as gc
matplotlib.use("pdf")
matplotlib.rcParams["lines.linewidth"] = 9
before = dict(matplotlib.rcParams)
figure = gc.run({{"data": {{"values": {CHINA}}}, "models": {{"m": "gm11"}}}}).plot()
print(figure._repr_png_()[0][1:4], dict(matplotlib.rcParams) == before, "matplotlib.pyplot" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["b'PNG'", "True", "False"]


@pytest.mark.parametrize("format", ["png", "svg"])
def test_the_same_run_gives_the_same_files_whatever_the_users_settings(format):
    first = list(figure_files(small_run(), "en", format))
    with matplotlib.rc_context({"font.size": 30, "savefig.bbox": "tight", "text.usetex": True}):
        assert list(figure_files(small_run(), "en", format)) == first
    assert [name for name, _ in first] == [f"forecast_01.{format}"]


def test_names_are_text_in_the_figures_and_never_in_file_names():
    files = dict(figure_files(awkward_run(), "en", "svg"))
    assert all(re.fullmatch(r"[a-z]+_\d\d\.svg", name) for name in files)
    for place, name in enumerate(AWKWARD, start=1):
        assert any(words.startswith(f"{name}: ") for words in svg_words(files[f"forecast_{place:02}.svg"]))


def test_names_are_text_in_a_legend():
    run = run_of(CHINA, dict.fromkeys(AWKWARD[1:6], "gm11"), backtest={"origins": 0})
    assert set(AWKWARD[1:6]) <= set(svg_words(dict(figure_files(run, "en", "svg"))["models_01.svg"]))


def test_a_control_character_in_a_name_does_not_break_an_svg():
    run = run_of(CHINA, {"a\x07b": "gm11"}, backtest={"origins": 0})
    [(_, content)] = figure_files(run, "en", "svg")
    assert any(words.endswith("forecast by a b") for words in svg_words(content))


def test_a_heat_map_has_a_row_for_each_state_left():
    run = run_of(CHINA, {"m": Given(found={"transition_matrices": [[[0.1, 0.9], [0.3, 0.7]]]})})
    root = ElementTree.fromstring(dict(figure_files(run, "en", "svg"))["transitions_01.svg"])
    at = {e.text: np.array([float(e.get("x")), float(e.get("y"))]) for e in root.iter() if e.text and e.get("x")}
    assert np.sign(at["0.90"] - at["0.10"]).tolist() == [1, 0]
    assert np.sign(at["0.30"] - at["0.10"]).tolist() == [0, 1]


@pytest.fixture
def stale_font_cache(monkeypatch):
    """matplotlib knows only the fonts that it ships."""
    manager = font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", [f for f in manager.ttflist if matplotlib.get_data_path() in f.fname])
    fonts._add_new_fonts.cache_clear()
    yield
    fonts._add_new_fonts.cache_clear()


def test_a_chinese_font_is_found_although_matplotlibs_cache_predates_it(stale_font_cache):
    if not any(font_manager.get_font(path).get_char_index(ord("京")) for path in _readable_system_fonts()):
        pytest.skip("no Chinese font is installed")
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # matplotlib warns of each character that it has to draw as a box
        figure = forecast_figure(small_run("北京市"), lang="zh")
        figure.savefig(io.BytesIO(), format="png")
    assert figure.get_suptitle() == "北京市：m 的预测"


def test_without_a_chinese_font_png_says_so_and_svg_needs_none(stale_font_cache, monkeypatch):
    monkeypatch.setattr(font_manager, "findSystemFonts", list)
    with pytest.warns(UserWarning, match="no installed font can draw '京北市'.*Noto Sans CJK"):
        list(figure_files(small_run("北京市"), "en", "png"))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        [(_, content)] = figure_files(small_run("北京市"), "zh", "svg")
    assert "北京市：m 的预测" in svg_words(content)


def _readable_system_fonts():
    return [path for path in font_manager.findSystemFonts() if "emoji" not in path.lower()]


def test_a_grids_long_names_can_be_told_apart():
    names = [f"markov[estimator=least_squares, lags={lags}, weighting=autocorrelation]" for lags in (1, 2)]
    run = run_of(CHINA, dict.fromkeys(names, "gm11"), backtest={"origins": 1, "horizon": 2})
    files = dict(figure_files(run, "en", "svg"))
    for kind in ("ranking", "models", "horizon"):
        assert "2. markov[least_squares, 2, autocorrelation]" in svg_words(files[f"{kind}_01.svg"])


def test_a_font_with_a_hyphen_in_its_name_is_found(monkeypatch):
    manager = font_manager.fontManager
    rare = next(font for font in manager.ttflist if font.fname.endswith("STIXGeneral.ttf"))
    ours = [font for font in manager.ttflist if font.name == fonts.LATIN]
    monkeypatch.setattr(manager, "ttflist", [*ours, replace(rare, name="SimSun-ExtB")])
    monkeypatch.setattr(fonts, "_add_new_fonts", lambda: None)
    assert fonts.families_for("a\u2a0c\u29bf") == ([fonts.LATIN, "SimSun-ExtB"], "")


def test_plotting_from_threads_never_changes_the_users_settings_even_for_a_moment():
    run, seen = small_run(), set()
    with matplotlib.rc_context({"font.size": 17}), ThreadPoolExecutor(4) as pool:
        before = repr(matplotlib.rcParams)
        jobs = [pool.submit(forecast_figure, run) for _ in range(6)]
        while wait(jobs, 0.002).not_done:
            seen.add(matplotlib.rcParams["font.size"])
        assert [job.result().get_suptitle() for job in jobs] == ["demand: forecast by m"] * 6
        assert repr(matplotlib.rcParams) == before
    assert seen == {17}


def test_a_plan_is_drawn_for_its_total_with_a_line_a_scenario_and_labels_that_stand_clear():
    figure = forecast_figure(plan_run(), lang="zh")
    [axes], [legend] = figure.axes, figure.legends
    assert [text.get_text() for text in legend.get_texts()] == ["实际值", "中方案", "高方案", "80%预测区间"]
    assert axes.lines[2].get_ydata().tolist() == pytest.approx([400, 440, 500])
    assert {"2024年\n400.0", "2026年", "500.0"} <= {text.get_text() for text in axes.texts}


def test_labels_of_scenarios_that_end_together_do_not_collide():
    scenarios = {f"p{percentile}": {"percentile": percentile} for percentile in (49, 51, 52)}
    figure = forecast_figure(planned(CHINA, {"scenarios": {"main": {}, **scenarios}}))
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert len(boxes) == 6
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(figure.bbox.contains(box.x1, box.y1) for box in boxes)


def test_one_wild_model_flattens_no_chart():
    models = {"grey": "gm11", "line": "drift", "wild": {"use": "growth_rate", "rate": 900}}
    run = run_of(CHINA, models, backtest={"origins": 2, "horizon": 2}, forecast={"horizon": 3, "levels": []})
    charts = {block.kind: block for block in flattened(outline_of(Contents(run)).blocks) if isinstance(block, Chart)}
    limits = {
        kind: titled_figure(charts[kind], "en", "", raster=False).axes[0] for kind in ("models", "ranking", "horizon")
    }
    assert limits["models"].get_ylim()[1] < 2 * CHINA[-1]
    assert limits["ranking"].get_xlim()[1] < 40 > limits["horizon"].get_ylim()[1]
    assert all("drawn in full: wild" in charts[kind].caption for kind in limits)
