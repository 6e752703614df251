import pytest

from greychain.registry import registry


@pytest.fixture
def own_registry(monkeypatch):
    """A registry that has not looked for plugins yet, and that no other test sees."""
    monkeypatch.setattr(registry, "_registry", registry.Registry())
