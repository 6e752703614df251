"""The planning pages do each job as written. A YAML block replaces that part of the example."""

import re
import shlex

import pytest
import yaml

import greychain as gc
from greychain.cli.app import run_command
from greychain.output import saving
from support import ROOT


@pytest.mark.parametrize("page", ["planning.md", "planning.zh.md"])
def test_a_page_works_as_written(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(saving, "_write_report", lambda *_: None)  # slow, and tested with the documents
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert len(blocks) == 9
    for language, code in blocks:
        if language == "sh":
            for line in code.splitlines():
                assert run_command(shlex.split(line)[1:]) == 0, line
        elif language == "python":
            exec(code, {})
        else:
            changes = yaml.safe_load(code)
            if "plan" in changes:
                changes = {"plan.additions": []} | {f"plan.{key}": value for key, value in changes["plan"].items()}
            result = gc.run("plan.yaml", overrides=changes)
            assert result.failures.empty
            assert len(result.years)
