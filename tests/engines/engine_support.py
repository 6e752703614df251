from pandas.testing import assert_frame_equal

MODELS = {"markov": "gm_markov", "l1": {"use": "polynomial", "estimator": "l1"}, "auto": "auto"}
QUICK = {"backtest.origins": 2, "forecast.levels": []}
TABLES = ("forecast", "fitted", "backtest", "ranking", "ranking_by_series", "diagnostics", "failures")

# Leaves a file named by its process, then does what the test asks: dies once, raises, or never returns.
PLUGIN = """
import os, signal, time
from pathlib import Path
import greychain as gc

class Eventful(gc.Transform):
    name = "eventful"
    folder: str
    event: str

    def transform(self, history):
        Path(self.folder, f"{os.getpid()}.pid").touch()
        if self.event == "hang":
            time.sleep(120)
        if self.event == "raise":
            raise KeyError("100% unexpected")
        try:
            os.mkdir(Path(self.folder, "died"))
        except FileExistsError:
            return gc.Transformed(history.values, lambda path: path)
        os._exit(1)
"""


def eventful(folder, event, panel):
    (folder / "eventful.py").write_text(PLUGIN, encoding="utf-8")
    panel.to_csv(folder / "panel.csv", index=False)
    chain = {"transforms": [{"use": "eventful", "folder": str(folder), "event": event}], "base": "drift"}
    return {
        "plugins": [str(folder / "eventful.py")],
        "data": {"path": str(folder / "panel.csv")},
        "models": {"drift": chain},
    }


def assert_same(result, expected):
    for name in TABLES:
        assert_frame_equal(getattr(result, name), getattr(expected, name), check_exact=True)
    assert result.notes == expected.notes
