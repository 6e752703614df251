"""The manual's commands and code, run as a reader would. A `console` block needs an installation, and is left out."""

import re
import shlex
import subprocess
import sys

import pytest

from support import ROOT, greychain

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
TUTORIALS = {
    "README.md": "experiment.yaml",
    "docs/quickstart.zh.md": "实验.yaml",
    "docs/papers.md": "",
    "docs/results.md": "",
}


@pytest.mark.parametrize("page", TUTORIALS)
def test_a_page_works_as_written(page, tmp_path):
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert blocks
    output = ""
    for language, text in blocks:
        if language == "yaml":
            (tmp_path / TUTORIALS[page]).write_text(text, encoding="utf-8")
            assert greychain("run", TUTORIALS[page], cwd=tmp_path).returncode == 0
        elif language == "sh":
            for line in text.splitlines():
                program, *arguments = shlex.split(line, comments=True)
                done = greychain(*arguments, cwd=tmp_path)
                assert (program, done.returncode) == ("greychain", 0), done.stderr
                output = done.stdout
        elif language == "text":
            assert text in output
        elif language == "python":
            done = subprocess.run(
                [sys.executable, "-X", "utf8", "-c", text], cwd=tmp_path, capture_output=True, encoding="utf-8"
            )
            assert done.returncode == 0, done.stderr
            assert set(re.findall(r"^print\(.*\)  # (.*)$", text, re.MULTILINE)) <= set(done.stdout.splitlines())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)$", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_readmes_scores_are_those_of_the_accuracy_page():
    readme, manual = ((ROOT / page).read_text(encoding="utf-8") for page in ("README.md", "docs/accuracy.md"))
    rows = re.findall(r"^\| \w[^|]*(?:\| [*\d.]+ ){3}\|$", readme, re.MULTILINE)
    assert len(rows) == 5
    assert [row for row in rows if row not in manual] == []
