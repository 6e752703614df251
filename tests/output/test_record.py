import json
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest

import greychain as gc
from greychain.output.stored_panel import restored, stored
from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from support import long_table

FORMAT_1 = Path(__file__).parents[1] / "surface/saved/format-1/run.json"


def test_a_stored_panel_keeps_every_field():
    table = long_table(4).assign(
        gdp=lambda t: t["y"] + 1, heat=lambda t: t["y"] / 7, side=lambda t: t["unique_id"] < "s002"
    )
    table["side"] = table["side"].map({True: "东", False: "西"})
    keys = {"series": ["side", "unique_id"], "time": "ds", "value": "y", "drivers": "gdp", "weather": "heat"}
    panel = read_panel(DataSpec(**keys, related="side", holidays="CN", title="用电量", unit="GWh"), table)
    panel = replace(panel, notes=(gc.Caution("odd", zh="可疑"),), problems={1: gc.Text("short", zh="太短")})
    again = restored(json.loads(json.dumps(stored(panel))))
    assert panel.weather and panel.keys and len(set(panel.groups)) == 2
    for field in fields(panel):
        np.testing.assert_equal(getattr(again, field.name), getattr(panel, field.name), err_msg=field.name)
    assert (type(again.notes[0]), again.notes[0].zh, again.problems[1].zh) == (gc.Caution, "可疑", "太短")


def test_a_record_of_format_1_is_left_as_it_is_and_saved_again_as_format_2(tmp_path):
    before = FORMAT_1.read_bytes()
    first = gc.run(FORMAT_1, out=tmp_path, figures="none", reports=[])
    old, new = json.loads(before), json.loads((tmp_path / "run.json").read_bytes())
    assert (old["format"], new["format"], FORMAT_1.read_bytes()) == (1, 2, before)
    assert new["data"]["sha256"] == old["data"]["sha256"]
    assert new["data"]["panel"]["values"] == old["data"]["panel"]["values"]
    assert gc.run(tmp_path / "run.json").forecast.equals(first.forecast)
    with pytest.raises(gc.ConfigError, match=r"data\.unit cannot be changed"):
        gc.run(FORMAT_1, overrides={"data.unit": "GWh"})
