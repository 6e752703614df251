"""`greychain plugins`: list, show, new and check."""

from __future__ import annotations

import sys
import textwrap
from contextlib import redirect_stdout
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from greychain.basics.errors import ConfigError
from greychain.cli.console import AsJson, print_json, say, warn
from greychain.registry.loading import Entry
from greychain.registry.registry import registry

app = typer.Typer(help="List, write and test plugins.", no_args_is_help=True)

Kind = Annotated[str | None, typer.Option("--kind", metavar="KIND", help="Only this kind, such as base or corrector.")]


@app.command("list")
def list_stages(kind: Kind = None, as_json: AsJson = False) -> None:
    """List every stage and recipe, with its kind, owner and summary."""
    from greychain.authoring.describe import entries_of_kind, heading

    stages = [heading(entry) for entry in entries_of_kind(kind)]
    if as_json:
        print_json({"stages": stages, "notes": registry().problems})
        return
    keys = ("kind", "name", "owner", "summary")
    rows = [keys, *(tuple(stage[key] for key in keys) for stage in stages)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    say("\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows))


@app.command()
def show(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A stage or recipe.")],
    kind: Kind = None,
    as_json: AsJson = False,
) -> None:
    """Show what a stage does and its options, or a recipe's chain."""
    from greychain.authoring.describe import describe, entries_named

    stages = [describe(entry) for entry in entries_named(name, kind)]
    if as_json:
        print_json({"stages": stages, "notes": registry().problems})
    else:
        say("\n\n".join(map(_page, stages)))


@app.command()
def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The name of the stage and of its folder.")],
    kind: Annotated[
        str,
        typer.Option(
            "--kind",
            metavar="KIND",
            help="base, transform, corrector, estimator, accumulation, partitioner, weighting, decomposer, metric or "
            "recipe.",
        ),
    ] = "base",
    as_json: AsJson = False,
) -> None:
    """Write an installable package in ./NAME, with a working stage called NAME, a config and a test."""
    from greychain.authoring.scaffold import write_package

    files = [file.as_posix() for file in write_package(name, kind, Path())]
    if as_json:
        print_json({"kind": kind, "name": name, "files": files})
        return
    say("\n".join(files))
    warn(f"\nThe code is in {files[0]}. To try it:")
    warn(f"  pip install -e ./{name}\n  greychain plugins check {name}\n  greychain run {name}/experiment.yaml")


@app.command()
def check(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A stage or recipe, or a .py file of stages.")],
    kind: Kind = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Give the stage an option; repeat for more.")
    ] = None,
    allow_local_plugins: Annotated[
        bool, typer.Option("--allow-local-plugins", help="Run the code of the .py file that NAME gives.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Hold a stage to the rules of its kind. The exit status is 1 if it breaks one."""
    from greychain import testing
    from greychain.authoring.describe import entries_named, heading

    is_file = name.lower().endswith(".py")
    entries = _entries_in(Path(name), kind, allow_local_plugins) if is_file else entries_named(name, kind)
    options = _options(settings or [])
    if options and len(entries) > 1:
        found = ", ".join(f"the {entry.kind} {entry.name}" for entry in entries)
        raise ConfigError(f"--set needs one stage, and '{name}' gives {found}: choose with --kind")
    with redirect_stdout(sys.stderr):  # a stage that is being debugged may print
        results = [(entry, testing.check(entry.item, **options)) for entry in entries]
    passed = not any(finding.problem for _, findings in results for finding in findings)
    if as_json:
        stages = [{**heading(entry), "rules": list(map(asdict, findings))} for entry, findings in results]
        print_json({"passed": passed, "stages": stages, "notes": registry().problems})
    else:
        for entry, findings in results:
            broken = sum(finding.problem is not None for finding in findings)
            say(f"{entry.name} ({entry.kind}, from {entry.owner})")
            for finding in findings:
                say(f"  FAIL  {finding}".replace("\n", "\n    ") if finding.problem else f"  ok    {finding.rule}")
            tried = f"{len(findings)} rules"
            say(f"It breaks {broken} of the {tried} tried." if broken else f"It keeps all {tried}.")
    raise typer.Exit(0 if passed else 1)


def _entries_in(file: Path, kind: str | None, allowed: bool) -> list[Entry]:
    from greychain.authoring.describe import entries_of_kind
    from greychain.registry.local import load_file

    if not allowed:
        raise ConfigError(f"checking {file} runs its code: if you trust the file, add --allow-local-plugins")
    installed = registry().entries()
    load_file(file)
    if found := [entry for entry in entries_of_kind(kind) if entry not in installed]:
        return found
    raise ConfigError(f"{file} has no {kind or 'stage'} to check")


def _options(settings: list[str]) -> dict[str, Any]:
    from greychain.config.faults import Fault, refusal
    from greychain.config.overrides import read_overrides

    faults: list[Fault] = []
    edits = read_overrides(settings, faults)
    if faults:
        raise refusal(faults)
    return {edit.key: edit.value.plain() for edit in edits}


def _page(stage: dict[str, Any]) -> str:
    from greychain.authoring.describe import chain_yaml, default_text

    blocks = [f"{stage['name']} ({stage['kind']}, from {stage['owner']})", stage["summary"], stage["description"]]
    if stage["chain"] is not None:
        blocks.append(chain_yaml(stage["chain"]))
    else:
        lines = ["Options:" if stage["options"] else "It takes no options."]
        for option in stage["options"]:
            default = "required" if option["required"] else f"default: {default_text(option)}"
            lines.append(f"  {option['name']}  ({option['type']}; {default})")
            lines += textwrap.wrap(option["description"], 100, initial_indent=" " * 6, subsequent_indent=" " * 6)
        blocks.append("\n".join(lines))
    return "\n\n".join(filter(None, blocks))
