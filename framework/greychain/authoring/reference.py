"""The stage reference, generated from the built-in stages: `python -m greychain.authoring.reference docs/stages.md`."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from greychain.authoring.describe import chain_yaml, default_text, describe
from greychain.registry.registry import registry

COMMAND = "python -m greychain.authoring.reference docs/stages.md"

KINDS = {
    "recipe": ("Recipes", "Named chains. Use one wherever a model's name goes; `use` with chain keys changes it."),
    "base": ("Base models", "Fit the series and extrapolate it. A chain's `base`."),
    "transform": ("Transforms", "Change the series before the base model sees it. A chain's `transforms`."),
    "corrector": ("Correctors", "Forecast what the stages before them missed. A chain's `correctors`."),
    "estimator": ("Estimators", "Find a grey model's parameters. Its `estimator`."),
    "accumulation": ("Accumulations", "Accumulate the series for a grey model, and restore it. Its `accumulation`."),
    "partitioner": ("Partitioners", "Turn residuals into states. The `partitioner` of `markov`."),
    "weighting": ("Weightings", "Weigh the lags. The `weighting` of `markov`."),
    "decomposer": ("Decomposers", "Separate a series into additive bands. The `decomposer` of `decompose`."),
    "metric": ("Metrics", "Score the backtest's forecasts. An experiment's `rank.by`."),
    "optimiser": ("Optimisers", "Search for the options with the least error. The `optimiser` of `tune`."),
    "reconciler": ("Reconcilers", "Make parts add up to their totals. A plan's `hierarchy.method`."),
}

INTRODUCTION = f"""<!-- Generated from the stages' docstrings and fields. To update it: {COMMAND} -->

# Stage reference

Every built-in stage and recipe. In an experiment, give a stage by its name (`gm11`), or with options
(`{{use: gm11, background: 0.4}}`). `greychain plugins show NAME` prints the same for any installed stage, and
[Writing plugins](writing-plugins.md) shows how to add one."""


def reference() -> str:
    built_in = [describe(entry) for entry in registry().entries() if entry.built_in]
    by_kind = {kind: [stage for stage in built_in if stage["kind"] == kind] for kind in KINDS}
    index = [
        [KINDS[kind][0], ", ".join(f"[`{stage['name']}`](#{stage['name']})" for stage in stages)]
        for kind, stages in by_kind.items()
    ]
    blocks = [INTRODUCTION, _table(["Kind", "Stages"], index)]
    for kind, (title, job) in KINDS.items():
        blocks += [f"## {title}", job, *(block for stage in by_kind[kind] for block in _section(stage))]
    return "\n\n".join(blocks) + "\n"


def _section(stage: dict[str, Any]) -> Iterator[str]:
    yield f"### {stage['name']}"
    yield _escaped(stage["summary"])
    for paragraph in filter(None, stage["description"].split("\n\n")):
        yield paragraph if paragraph.startswith("    ") else _escaped(paragraph)
    if stage["chain"]:
        yield f"```yaml\n{chain_yaml(stage['chain'])}\n```"
    if stage["options"]:
        rows = [
            [f"`{o['name']}`", o["type"], "required" if o["required"] else f"`{default_text(o)}`", o["description"]]
            for o in stage["options"]
        ]
        yield _table(["Option", "Takes", "Default", "Meaning"], rows)


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(_escaped(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def _escaped(text: str) -> str:
    """Outside code spans, an equation's * and a leading + or - must not turn into emphasis or a list."""
    return re.sub(r"(`[^`]*`)|(\*|^[-+>](?= ))", lambda found: found[1] or f"\\{found[2]}", text, flags=re.MULTILINE)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(reference(), encoding="utf-8", newline="\n")
