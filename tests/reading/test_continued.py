"""Tables that are carried on below, in bands or on pages."""

import pytest

from reading.written import warned, written_out

BAND = "region,2015,2016,2017\nnorth,51,52,53\nsouth,61,62,63\n\n{title}\nregion,2018,2019\n{rows}"
PAGE = "year,north,south\n2015,51,61\n2016,52,62\n\n{title}\n{rows}"


def test_bands_are_matched_by_name(read):
    assert read(BAND.format(title="Continued", rows="south,64,65\neast,74,75\nnorth,54,55\n")) == {
        "north": "2015..2019: 51 52 53 54 55",
        "south": "2015..2019: 61 62 63 64 65",
        "east": "2018..2019: 74 75",
    }


@pytest.mark.parametrize(
    ("title", "rows"), [("Prices", "coal,64,65\ngas,74,75\n"), ("Forecast", "north,54,55\nsouth,64,65\n")]
)
def test_a_band_of_other_rows_or_of_plans_is_left_out(panel_of, title, rows):
    panel = panel_of(BAND.format(title=title, rows=rows))
    assert written_out(panel) == {"north": "2015..2017: 51 52 53", "south": "2015..2017: 61 62 63"}
    assert warned(panel, "not read")


@pytest.mark.parametrize(
    "rows", ["year,north,south\n2017,53,63\n2018,54,64\n", "year,south,north\n2017,63,53\n2018,64,54\n"]
)
def test_pages_are_matched_by_heading(read, rows):
    assert read(PAGE.format(title="Sales,,Page 2", rows=rows)) == {
        "north": "2015..2018: 51 52 53 54",
        "south": "2015..2018: 61 62 63 64",
    }


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Customers,,Page 2", "year,north,south\n2015,3,4\n2016,5,6\n"),
        ("Forecast,,Page 2", "year,north,south\n2017,53,63\n2018,54,64\n"),
        ("Prices,,Page 2", "year,coal,gas\n2017,3,4\n2018,5,6\n"),
    ],
)
def test_a_page_of_the_same_periods_or_plans_or_other_columns_is_left_out(panel_of, title, rows):
    panel = panel_of(PAGE.format(title=title, rows=rows))
    assert written_out(panel) == {"north": "2015..2016: 51 52", "south": "2015..2016: 61 62"}
    assert warned(panel, "not read")
