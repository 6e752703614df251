from pathlib import Path

import pytest

from greychain.authoring.describe import describe
from greychain.authoring.reference import COMMAND, KINDS, reference
from greychain.registry.registry import registry
from greychain.testing import assert_conforms

BUILT_IN = [entry for entry in registry().entries() if entry.built_in]


@pytest.mark.parametrize("entry", BUILT_IN, ids=lambda entry: f"{entry.kind}-{entry.name}")
def test_every_built_in_keeps_the_rules(entry):
    assert_conforms(entry.item)


def test_every_built_in_option_is_described():
    options = [(entry.name, option) for entry in BUILT_IN for option in describe(entry)["options"]]
    assert [(name, option["name"]) for name, option in options if not option["description"]] == []


def test_every_built_in_has_a_summary_in_chinese():
    assert [entry.name for entry in BUILT_IN if entry.summary.zh == entry.summary] == []


def test_the_reference_has_a_section_for_every_kind():
    assert {entry.kind for entry in BUILT_IN} == set(KINDS)


def test_the_stage_reference_is_up_to_date():
    written = (Path(__file__).parents[2] / "docs" / "stages.md").read_text(encoding="utf-8")
    if written != reference():
        pytest.fail(f"docs/stages.md is stale. Regenerate it with: {COMMAND}", pytrace=False)
