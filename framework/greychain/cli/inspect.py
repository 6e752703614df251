"""`greychain inspect`."""

from typing import Any

from greychain.cli.console import AsJson, print_json
from greychain.cli.data_flags import DataFile, with_data_flags


@with_data_flags
def inspect(file: DataFile, data: dict[str, Any], as_json: AsJson = False) -> None:
    """Show how a data file is read."""
    import numpy as np

    from greychain.data.read import read_panel
    from greychain.data.spec import DataSpec

    panel = read_panel(DataSpec(path=file, **data))
    series = [
        {
            "name": name,
            "periods": panel.calendar(index).labels(panel.starts[index] + np.arange(panel.lengths[index])),
            "values": [None if np.isnan(value) else value for value in panel.history(index).tolist()],
        }
        for index, name in enumerate(panel.names)
    ]
    print_json({"series": series, "notes": panel.notes})
