import re

import pytest

import greychain as gc
from greychain.cli.app import run_command
from support import strict_json

# Straight lines, which `drift` continues exactly: in 2010 the regions use 200, 400, 600 and 800.
REGIONS = {name: [size * (100 + 10 * year) for year in range(10)] for size, name in enumerate("abcd", 1)}
TOTAL = [sum(year) for year in zip(*REGIONS.values(), strict=True)]


@pytest.fixture
def shown(capsys, tmp_path):
    def run(columns, *arguments):
        rows = [["year", *columns], *zip(range(2000, 2010), *columns.values(), strict=True)]
        (tmp_path / "use.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
        flags = ["--model", "drift", "--horizon", 1, "--unit", "GWh", "--set", "forecast.levels=[]", *arguments]
        assert run_command(["forecast", str(tmp_path / "use.csv"), *map(str, flags)]) == 0
        return re.sub(" +", " ", capsys.readouterr().out)

    return run


def test_a_panel_leads_with_its_total_and_the_winners_checks(shown):
    text = shown(REGIONS | {"Total": TOTAL}, "--model", "gm11")
    assert text.partition("Forecast of ")[2].startswith(
        "Total by drift, the total, in GWh\n period forecast\n 2010 2000.00"
    )
    assert "checks of drift on Total" in text and "sum of the 5" not in text


def test_a_panel_with_no_total_shows_its_sum(shown):
    assert "sum of the 4 series, in GWh\n period forecast\n 2010 2000.00" in shown(REGIONS)


def test_a_plan_shows_and_saves_its_years_scenarios_and_tracking(shown, tmp_path):
    saving = ["--out", tmp_path / "out", "--figures", "none", "--report", "xlsx"]
    shown({"a": REGIONS["a"]}, *saving)
    plan = "{scenarios: {base: {}, more: {}}, additions: [{name: mill, start: 2010, amount: 9, scenarios: [more]}]}"
    flags = ["--set", f"plan={plan}", "--set", f"plan.previous={tmp_path / 'out'}"]
    text = shown({"a": REGIONS["a"]}, *flags, *saving)
    assert "2009 (actual) 190.00 5.5556\n base 2010 200.00 5.2632\n more 2010 209.00 10.0000" in text
    assert "period previous forecast change_%\n 2010 200.00 200.00 0.0000" in text
    assert {"years.csv", "tracking.csv", "report.xlsx"} < {file.name for file in (tmp_path / "out").iterdir()}
    assert not (tmp_path / "out/report.html").exists()
    found = strict_json(shown({"a": REGIONS["a"]}, *flags, "--json"))
    assert [row["total"] for row in found["years"]] == pytest.approx([200, 209]) and len(found["tracking"]) == 1


def test_python_takes_a_plan_and_warns_of_a_series_that_failed():
    with pytest.warns(UserWarning, match=r"1 of 2 forecasts .* gm11 on b: .*negative") as caught:
        result = gc.forecast({"a": REGIONS["a"], "b": [-1] * 10}, "gm11", 1, start=2000, plan={})
    assert caught[0].filename == __file__
    assert result.years[["series", "period"]].to_numpy().tolist() == [["a", "2010"]]
