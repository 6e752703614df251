from pathlib import Path

import pandas as pd
import pytest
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
    saved = pd.read_csv(folder / "backtest.csv", dtype={"period": str, "cutoff": str})
    result = gc.run(folder / "run.json")
    assert_frame_equal(result.backtest[saved.columns], saved, check_dtype=False)
    assert not any("data have changed" in note for note in result.notes)
