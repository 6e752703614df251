"""The manual's commands and code, run as a reader would. A `console` block needs an installation, and is left out."""

import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

import greychain as gc
from greychain.cli.app import run_command
from greychain.registry import local
from support import CHINA, CONFIGS, ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
RUN_ELSEWHERE = {
    "planning.md": "tests/planning/test_pages.py",
    "planning.zh.md": "tests/planning/test_pages.py",
    "writing-plugins.md": "tests/authoring/test_installed.py",
}
NEEDS = {"adapters.md": ("statsforecast", "sktime")}
MY_MODEL = "import greychain as gc\nclass Mine(gc.Model):\n    name = 'mine'\n    def fit(self, history): ...\n"
STAND_IN = {"data": {"values": CHINA * 5, "season": 4}, "models": {"m": "gm11"}, "backtest": {"origins": 0}}


def blocks_of(page):
    return re.findall(r"^ *```(\w+)[^\n]*\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def has_code(page):
    return any(language not in ("text", "console") for language, _ in blocks_of(page))


def what_the_reader_has(page):
    """Writes the files that a page takes for granted, and returns the Python names that it does."""
    if page.name == "experiments.md":
        for name in ("china.csv", "other.csv"):
            shutil.copy(next(CONFIGS.rglob("china.csv")), name)
        Path("my_model.py").write_text(MY_MODEL, encoding="utf-8")
    if page.name == "data-files.md":
        pd.DataFrame({"year": range(2001, 2011), "sales": CHINA}).to_excel("sales.xlsx", index=False)
        months = pd.period_range("2020-01", periods=36, freq="M")
        totals = pd.DataFrame(
            {"时间": months.astype(str), "出口交货值累计值(亿元)": months.month * (months.year - 2000)}
        )
        totals.to_csv("exports.xls", sep="\t", index=False, encoding="gbk")  # as statistics sites export it
    if page.name == "report.md":
        return {"result": gc.forecast(pd.DataFrame({"year": range(2000, 2010), "北京": CHINA}), "gm11")}
    return {}


def run_yaml(text, name):
    """A whole experiment is saved for the commands that follow. A part of one, or a chain, is run in a stand-in."""
    written = yaml.safe_load(text)
    if "base" in written:
        written = {"models": {"m": written}}
    if {"data", "models"} <= set(written):
        Path(name).write_text(text, encoding="utf-8")
        result = gc.run(name)
    else:
        result = gc.run(STAND_IN | {"forecast": {"levels": []}} | written, allow_local_plugins=True)
    assert result.failures.empty, text


def run_line(line, capsys):
    """A synopsis, which has [optional parts], must name only flags that its command has."""
    program, *arguments = shlex.split(line, comments=True)
    synopsis = any(argument.startswith("[") for argument in arguments)
    capsys.readouterr()
    status = run_command([arguments[0], "--help"] if synopsis else arguments)
    said = capsys.readouterr()
    assert (program, status) == ("greychain", 0), said.err
    assert not synopsis or set(re.findall(r"--[\w-]+", line)) <= set(re.findall(r"--[\w-]+", said.out))
    return said.out


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    for path in local.loaded():
        local.unload(path)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if has_code(page) and page.name not in RUN_ELSEWHERE], ids=lambda page: page.name
)
def test_a_page_works_as_written(page, folder, capsys):
    for package in NEEDS.get(page.name, ()):
        pytest.importorskip(package)
    names, output = what_the_reader_has(page), None
    for language, text in blocks_of(page):
        if language == "sh":
            *_, output = (run_line(line, capsys) for line in text.splitlines())
        elif language == "text":  # after a command, it is what the command prints
            assert output is None or text in output
        elif language == "yaml":
            run_yaml(text, "实验.yaml" if page.name.endswith(".zh.md") else "experiment.yaml")
            output = None
        elif language == "python":
            capsys.readouterr()
            exec(text, dict(names))
            printed = capsys.readouterr().out.splitlines()
            assert set(re.findall(r"^print\(.*\)  # (.*)$", text, re.MULTILINE)) <= set(printed)
        else:
            assert language == "console", f"nothing runs a block of {language}"


@pytest.mark.parametrize(("page", "test"), RUN_ELSEWHERE.items())
def test_a_page_that_is_not_run_here_has_its_own_test(page, test):
    assert f'"{page}"' in (ROOT / test).read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)$", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readmes_scores_are_those_of_the_accuracy_page():
    readme, manual = ((ROOT / page).read_text(encoding="utf-8") for page in ("README.md", "docs/accuracy.md"))
    rows = re.findall(r"^\| \w[^|]*(?:\| [*\d.]+ ){3}\|$", readme, re.MULTILINE)
    assert len(rows) == 5
    assert [row for row in rows if row not in manual] == []
