import pytest

from greychain.reading.read import read_panel
from greychain.reading.spec import DataSpec
from reading.written import written_out


@pytest.fixture
def panel_of(tmp_path):
    """Read bytes, or indented text, as a file."""

    def panel_of(content, **keys):
        if isinstance(content, str):
            lines = content.split("\n")
            content = "\n".join(line.removeprefix(" " * 8) for line in lines[lines[0] == "" :]).rstrip(" ").encode()
        path = tmp_path / "table"
        path.write_bytes(content)
        return read_panel(DataSpec(path=path, **keys))

    return panel_of


@pytest.fixture
def read(panel_of):
    return lambda content, **keys: written_out(panel_of(content, **keys))
