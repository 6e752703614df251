import json

import pytest
from typer.testing import CliRunner

from greychain import DataError
from greychain.cli.app import app

TABLE = "地区,2013年,2012年,2011年,2010年\n城区,4.125,,2,1\n[b]郊区,8,7,x5,5\n新区,-,-,-,-\n"


@pytest.fixture
def inspect(tmp_path):
    def inspect(content, *flags):
        (path := tmp_path / "table.csv").write_text(content, encoding="gbk")
        return CliRunner().invoke(app, ["inspect", str(path), *flags], catch_exceptions=False).stdout

    return inspect


def test_json_lists_every_series_with_null_for_a_gap(inspect):
    report = json.loads(inspect(TABLE, "--json"))
    assert list(report) == ["series", "notes"]
    assert report["series"][0] == {
        "name": "城区",
        "periods": ["2010", "2011", "2012", "2013"],
        "values": [1, 2, None, 4.125],
    }
    assert report["series"][2] == {"name": "新区", "periods": [], "values": []}


@pytest.mark.parametrize("as_json", [False, True])
def test_assumptions_gaps_and_faults_are_all_shown(inspect, as_json):
    shown = "\n".join(json.loads(inspect(TABLE, "--json"))["notes"]) if as_json else inspect(TABLE)
    for words in ("gb18030", "Time runs across", "newest to oldest", "'城区' has gaps: 2012", "--gaps interpolate"):
        assert words in shown
    assert "'[b]郊区' cannot be forecast. 'x5' in row 3" in shown


def test_one_series_is_shown_period_by_period(inspect):
    lines = [line.split() for line in inspect(TABLE, "--select", "城区", "--gaps", "interpolate").splitlines()]
    assert ["城区", "annual", "1", "3", "1", "2010", "1", "2013", "4.125"] in lines
    assert ["2012", "-"] in lines


def test_flags_reach_the_reader(inspect):
    flags = "--separator", ";", "--decimal", "comma", "--start", "2020-01", "--cumulative", "--value", "b", "--json"
    (series,) = json.loads(inspect("a;b\n1;1,500\n2;4,000\n", *flags))["series"]
    assert series == {"name": "b", "periods": ["2020-01", "2020-02"], "values": [1.5, 2.5]}


def test_a_wrong_flag_is_our_own_error(inspect):
    with pytest.raises(ValueError, match="at least 1"):
        inspect(TABLE, "--season", "0")
    with pytest.raises(DataError, match="no sheets"):
        inspect(TABLE, "--sheet", "2")
