"""Runs for the report's tests, and a reader for the pages that come out."""

from functools import cache
from html.parser import HTMLParser

import numpy as np

import greychain as gc
import support
from greychain.config.experiment import Experiment
from greychain.evaluation.chunk import evaluate
from greychain.evaluation.findings import Run
from greychain.reading.read import read_panel
from greychain.report.page import report_html

CHINA = support.CHINA
AWKWARD = ["<script>alert(1)</script>", "=1+1", "[red]", "$x$", "_x", "../x", '"><img src=x>', "{0}", "北京市"]


class Given(gc.Model):
    """A stranger's model: the last value again, with whatever details it is told to give."""

    name = "given"
    found: dict

    def fit(self, history):
        x = history.values
        return gc.Fit(x.copy(), lambda horizon: x[:, -1:].repeat(horizon, axis=1), lambda row: self.found)


def run_of(values, models, *, chunks=1, data=None, **keys):
    experiment = Experiment.parse({"data": {"values": values, **(data or {})}, "models": models, **keys})
    panel = read_panel(experiment.data)
    parts = np.array_split(np.arange(len(panel)), chunks)
    return Run(experiment, [evaluate(experiment, panel.take(part)) for part in parts], panel.notes)


def growth(count, length=12, seed=0):
    return 100 * np.exp(np.random.default_rng(seed).normal(0.05, 0.03, (count, length)).cumsum(axis=1))


@cache
def awkward_run():
    """Series and models with names that mean something to a browser, matplotlib or a file system."""
    values = dict(zip(AWKWARD, growth(len(AWKWARD)).tolist(), strict=True)) | {"长" * 150: [3, -1, 4, 5, 6, 7, 8]}
    models = {name: {"base": "gm11", "window": 4 + place} for place, name in enumerate(AWKWARD[:5])}
    return run_of(values, {**models, "w" * 150: "drift"}, data={"start": 2010})


@cache
def papers_run():
    """Between them these give every kind of chart."""
    steps = np.arange(60)
    values = 100 + steps + 12 * np.sin(steps * np.pi / 6) + np.random.default_rng(1).normal(0, 2, 60)
    models = {
        "甲": "gm_fourier_markov",
        "乙": "wavelet_markov",
        "丙": {"use": "arima", "order": [1, 1, 0]},
        "丁": "auto",
    }
    keys = {"backtest": {"origins": 2, "horizon": 3}, "forecast": {"horizon": 3}}
    return run_of({"用电量": values.tolist()}, models, data={"start": "2019-01"}, **keys)


def planned(values, plan, model=None, horizon=2, **data):
    models = {"m": model or {"use": "growth_rate", "rate": 10}}
    keys = {"forecast": {"horizon": horizon}, **({} if plan is None else {"plan": plan})}
    return gc.run({"data": {"values": values, "start": 2017, **data}, "models": models, **keys})._run


@cache
def plan_run():
    """Two cities that grow by a tenth a year from 100 and 300 in 2024, and a mill in the second from 2026."""
    plan = {
        "scenarios": {"中方案": {}, "高方案": {"percentile": 90}},
        "additions": [{"name": "钢厂", "series": "西市", "start": 2026, "amount": 16}],
        "hierarchy": {"total": "全省", "method": "bottom_up"},
        "peak": {"hours": 5000},
    }
    values = {"东市": [50, 57, 60, 69, 74, 83, 80, 100], "西市": [160, 171, 195, 204, 233, 245, 240, 300]}
    return planned(values, plan, unit="亿千瓦时", title="表2 2017—2024年某省用电量")


@cache
def html_of(make_run, lang):
    return report_html(make_run(), lang)


class Page(HTMLParser):
    """Each element with its attributes, the text, the charts' text, and the rows of each section's tables."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.words, self.chart_words, self.rows = [], [], [], {}
        self._open, self._section = [], None
        self.feed(html)
        self.text = " ".join(self.words)
        self.tags = {tag for tag, _ in self.elements}
        self.charts = [attributes["class"].split()[0] for tag, attributes in self.elements if tag == "figure"]

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))
        self._open.append(tag)
        if tag == "section":
            self._section = dict(attrs).get("id", self._section)
        elif tag == "tr":
            self.rows.setdefault(self._section, []).append([])

    def handle_endtag(self, tag):
        while self._open.pop() != tag:
            pass

    def handle_data(self, data):
        if data.strip() and "style" not in self._open:
            self.words.append(data.strip())
            if "text" in self._open:
                self.chart_words.append(data.strip())
            if "tr" in self._open:
                self.rows[self._section][-1].append(data.strip())
