"""Listing and changing the roles of columns."""

import pytest

from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from greychain.reading.survey import column_roles, role_keys

CITIES = [
    ["年份", "甲市", "乙市", "合计", "GDP(亿元)", "气温"],
    *([y, y - 2000, 5, y - 1995, y - 1900, 20] for y in range(2011, 2015)),
    [2015, "", "", "", 115, ""],
]


@pytest.mark.parametrize("rows", [CITIES, list(zip(*CITIES, strict=True))], ids=["columns", "rows"])
def test_roles_can_be_listed_and_changed(tmp_path, rows):
    (path := tmp_path / "t.csv").write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    spec = DataSpec(path=path, drivers="GDP")
    roles = column_roles(spec)
    assert roles == {
        "甲市": "forecast",
        "乙市": "forecast",
        "合计": "forecast",
        "GDP(亿元)": "driver",
        "气温": "forecast",
    }
    roles |= {"乙市": "ignore", "气温": "weather"}
    spec = DataSpec(path=path, **role_keys(spec, roles))
    panel = read_panel(spec)
    assert (list(panel.names), list(panel.weather), column_roles(spec)) == (["甲市", "合计"], ["气温"], roles)
    assert panel.drivers["GDP(亿元)"].tolist() == [111, 112, 113, 114, 115] * 2


def test_the_roles_of_a_grid_are_its_series(tmp_path):
    (path := tmp_path / "t.csv").write_text("zone,year,Q1,Q2,Q3,Q4\na,2011,1,2,3,4\nb,2011,5,6,7,8", encoding="utf-8")
    assert column_roles(DataSpec(path=path, select="b")) == {"a": "ignore", "b": "forecast"}
