import pytest

import greychain as gc
from greychain.config.load import load_experiment
from greychain.registry import local


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """Each test works in a folder of its own, and leaves no local plugin behind."""
    monkeypatch.chdir(tmp_path)
    yield tmp_path.resolve()
    for path in local.loaded():
        local.unload(path)


@pytest.fixture
def load(folder):
    def load(text, *overrides, **options):
        (folder / "e.yaml").write_bytes(text if isinstance(text, bytes) else text.encode("utf-8"))
        return load_experiment("e.yaml", overrides, **options)

    return load


@pytest.fixture
def faults(load):
    """The lines of the error that an experiment must give."""

    def faults(text, *overrides, **options):
        with pytest.raises(gc.ConfigError) as caught:
            load(text, *overrides, **options)
        return str(caught.value).splitlines()

    return faults
