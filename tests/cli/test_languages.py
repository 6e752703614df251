import re
import unicodedata

import pytest
import typer

import greychain as gc
from greychain.cli.app import app, run_command
from greychain.cli.console import show_notes
from support import CHINA, CONFIGS, strict_json

ENGLISH = re.compile(r"\b[A-Za-z][a-z]+ [a-z]+ [a-z]{2,}\b")
CHINESE = re.compile("[\u4e00-\u9fff]")
CODE = re.compile(r"`[^`]*`|greychain [a-z ]+|pip install")


def commands(command=None, *path):
    command = command or typer.main.get_command(app)
    yield path
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, *path, name)


@pytest.fixture
def shown(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "500")
    rows = (f"{2000 + at},{use},{use + 900},{2 * use + 900}\n" for at, use in enumerate(CHINA))
    (tmp_path / "表.csv").write_text("年份,东部,西部,合计\n" + "".join(rows), encoding="utf-8")

    def run(*arguments, status=0):
        assert run_command(list(map(str, arguments))) == status
        return "".join(capsys.readouterr())

    return run


def assert_chinese(text):
    assert CHINESE.search(text)
    assert [line for line in text.splitlines() if ENGLISH.search(CODE.sub("", line))] == []


@pytest.mark.parametrize("path", list(commands()), ids=" ".join)
def test_every_command_has_its_help_in_both_languages(shown, path):
    assert "--lang" in shown(*path, "--help")
    assert_chinese(shown(*path, "--help", "--lang", "zh"))


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["run", CONFIGS / "china.yaml"], 0),
        (["forecast", "表.csv", "--model", "gm11", "--model", "wavelet_markov", "--set", "plan={hierarchy: {}}"], 0),
        (["forecast", "表.csv", "--model", "wavelet_markov"], 1),
        (["inspect", "表.csv"], 0),
        (["rank", "表.csv", "--reference", "东部"], 0),
        (["check", CONFIGS / "sweep.yaml"], 0),
        (["init"], 0),
        (["init", "--list"], 0),
        (["forecast", "无.csv"], 2),
        (["forecast", "表.csv", "--value", "北部"], 2),
        (["forecast", "表.csv", "--model", "gm12", "--level", "0.8", "--horizon", "0", "--gaps", "x"], 2),
        (["check", CONFIGS / "china.yaml", "--set", "models.gm11.windw=3", "--set", "rank={by: [1]}"], 2),
        (["forecast", "表.csv", "--report", "pdf", "--out", "o"], 2),
        (["forecast", "表.csv", "--jobs", "many"], 2),
        (["forecast", "表.csv", "--format", "xls"], 2),
        (["forecast", "表.csv", "--horizn", "3"], 2),
        (["forecast", "表.csv", "more.csv"], 2),
        (["forcast"], 2),
        (["run"], 2),
    ],
    ids=str,
)
def test_commands_speak_chinese(shown, arguments, status):
    assert_chinese(shown(*arguments, "--lang=zh", status=status))


def test_the_variable_sets_the_default_and_the_flag_wins(shown, monkeypatch, tmp_path):
    monkeypatch.setenv("GREYCHAIN_LANG", "zh_CN")
    assert_chinese(shown("check", CONFIGS / "china.yaml"))
    assert "is valid" in shown("--lang", "en", "check", CONFIGS / "china.yaml")
    with pytest.raises(gc.ConfigError, match="应不小于 1"):
        gc.forecast(CHINA, horizon=0)
    result = gc.forecast(CHINA, "drift")
    assert_chinese("\n".join(result.notes))
    result.save(tmp_path / "out", figures="none")
    assert 'lang="zh' in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert (tmp_path / "out/forecast.csv").read_text(encoding="utf-8-sig").startswith("series,model,period,forecast")


def test_json_differs_only_in_what_people_read(shown):
    english, chinese = (strict_json(shown("run", CONFIGS / "china.yaml", "--json", "--lang", x)) for x in ("en", "zh"))
    assert_chinese("\n".join(chinese.pop("notes")))
    assert english.pop("notes") and english == chinese


def test_wide_characters_line_up(shown):
    table = shown("run", CONFIGS / "china.yaml", "--lang", "zh").split("\n\n")[1].splitlines()[1:]
    widths = {sum(1 + (unicodedata.east_asian_width(letter) in "WF") for letter in line) for line in table}
    assert len(table) == 4 and len(widths) == 1


def test_a_warning_is_never_lost_behind_routine_notes(capsys):
    show_notes([*(f"routine {number}" for number in range(30)), gc.Caution("a unit changed")], most=2)
    lines = capsys.readouterr().err.splitlines()
    assert lines[:2] == ["Note: routine 0", "Note: routine 1"] and "28 more" in lines[2]
    assert lines[3:] == ["Warning: a unit changed"]
