import pytest

from support import long_table


@pytest.fixture(scope="module")
def panel():
    table = long_table(24)
    table["y"] = table["y"].round(-1)  # for tied L1 optima
    table.loc[table["unique_id"] == "s003", "y"] *= -1
    return table


@pytest.fixture
def parts(panel, tmp_path):
    """The panel as a Parquet folder of three parts, each with whole series, and an empty one."""
    folder = tmp_path / "parts"
    folder.mkdir()
    for index in range(4):
        panel[panel["unique_id"].str[1:].astype(int) // 8 == index].to_parquet(folder / f"{index}.parquet", index=False)
    return folder
