import json
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import greychain as gc
from support import ROOT
from surface.surface import surface

HERE = Path(__file__).parent


def test_nothing_public_disappears_and_nothing_appears_unlisted():
    promised, present = set((HERE / "public.txt").read_text(encoding="utf-8").splitlines()), surface()
    assert not promised - present, "Users depend on these. Bring them back, if only as aliases."
    assert not present - promised, "Add these to public.txt, which promises them for good, or make them private."


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs/results.md").read_text(encoding="utf-8").partition("## What is public")[2]
    assert [name for name in gc.__all__ if f"`{name}`" not in manual] == ["__version__"]


@pytest.mark.parametrize("folder", sorted((HERE / "saved").iterdir()), ids=lambda folder: folder.name)
def test_a_saved_run_still_opens_and_repeats(folder):
    result = gc.run(folder / "run.json")
    tables = list(folder.glob("*.csv"))
    assert tables
    for file in tables:
        saved = pd.read_csv(file, dtype={"period": str, "cutoff": str})
        assert_frame_equal(getattr(result, file.stem)[saved.columns], saved, check_dtype=False)
    assert not any("data have changed" in note for note in result.notes)


def test_auto_0_1_gives_the_numbers_of_that_release():
    """greychain 0.1.0 made the forecasts with `auto`. The data are made up, but for the shipped examples'."""
    for case in json.loads((HERE / "auto_0_1.json").read_bytes()):
        found = gc.run({"data": case["data"], "models": {"m": "auto_0_1"}, "forecast": {"horizon": 4}}).forecast
        assert_allclose(found[["forecast", "lo_80", "hi_95"]].T, case["expected"], rtol=1e-7, err_msg=case["name"])
