"""`greychain plugins`: list, show, new and check."""

from __future__ import annotations

import sys
import textwrap
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from greychain.basics.errors import ConfigError
from greychain.basics.text import Text, in_language, joined
from greychain.basics.validation import NO_OPTIONS
from greychain.cli.console import AsJson, described, print_json, say, show_notes, warn
from greychain.registry.loading import KIND_WORDS, Entry, kind_text
from greychain.registry.registry import registry, shadow_note

if TYPE_CHECKING:
    from greychain.testing import Finding

COLUMNS = {"kind": "类别", "name": "名称", "owner": "来源", "summary": "简介"}
TITLE = Text("{name} ({kind}, from {owner})", zh="{name}（{kind}，来自 {owner}）")
OPTIONS = Text("Options:", zh="选项：")
OPTION = Text("  {name}  ({type}; {default})", zh="  {name}（{type}；{default}）")
REQUIRED = Text("required", zh="必填")
DEFAULT = Text("default: {value}", zh="默认值：{value}")
TRY_IT = Text("\nThe code is in {file}. To try it:\n  {commands}", zh="\n代码在 {file} 中。试用方法：\n  {commands}")
FAILED = Text("  FAIL  {finding}", zh="  未通过  {finding}")
PASSED = Text("  ok    {rule}", zh="  通过    {rule}")
BREAKS = Text("It breaks {broken} of the {tried} rules tried.", zh="共检查 {tried} 条规则，{broken} 条未通过。")
KEEPS = Text("It keeps all {tried} rules.", zh="{tried} 条规则全部通过。")
SEVERAL = Text(
    "--set needs one stage, and '{name}' gives {found}: choose with --kind",
    zh="--set 只能用于一个环节，而“{name}”对应 {found}：请用 --kind 选择",
)
ONE_OF_THEM = Text("the {kind} {name}", zh="名为 {name} 的{kind}")
NOT_ALLOWED = Text(
    "checking {file} runs its code: if you trust the file, add --allow-local-plugins",
    zh="检查 {file} 会运行其中的代码：如果信任该文件，请加上 --allow-local-plugins",
)
NOTHING_TO_CHECK = Text("{file} has no {kind} to check", zh="{file} 中没有可检查的{kind}")

app = typer.Typer(help=Text("List, write and test plugins.", zh="列出、编写和测试插件。"), no_args_is_help=True)


Kind = Annotated[
    str | None,
    typer.Option(
        "--kind",
        metavar="KIND",
        help=Text("Only this kind, such as base or corrector.", zh="只看这一类别，如 base 或 corrector。"),
    ),
]


@app.command("list")
@described(
    Text(
        "List every stage and recipe, with its kind, owner and summary.",
        zh="列出所有环节和配方，及其类别、来源和简介。",
    )
)
def list_stages(kind: Kind = None, as_json: AsJson = False) -> None:
    from rich.cells import cell_len, set_cell_size

    from greychain.authoring.describe import entries_of_kind, heading

    entries = entries_of_kind(kind)
    stages = list(map(heading, entries))
    if as_json:
        print_json({"stages": stages, "notes": [*registry().problems, *_shadow_notes(entries)]})
        return
    header: dict[str, str] = {key: Text(key, zh=word) for key, word in COLUMNS.items()}
    rows = [[in_language(stage[key]) for key in COLUMNS] for stage in (header, *stages)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    say("\n".join("  ".join(map(set_cell_size, row, widths)).rstrip() for row in rows))
    show_notes(_shadow_notes(entries))


@app.command()
@described(
    Text("Show what a stage does and its options, or a recipe's chain.", zh="显示环节的作用和选项，或配方的模型链。")
)
def show(
    name: Annotated[str, typer.Argument(metavar="NAME", help=Text("A stage or recipe.", zh="环节或配方的名称。"))],
    kind: Kind = None,
    as_json: AsJson = False,
) -> None:
    from greychain.authoring.describe import describe, entries_named

    entries = entries_named(name, kind)
    stages = list(map(describe, entries))
    if as_json:
        print_json({"stages": stages, "notes": [*registry().problems, *_shadow_notes(entries)]})
    else:
        say("\n\n".join(map(_page, stages)))
        show_notes(_shadow_notes(entries))


@app.command()
@described(
    Text(
        "Write an installable package in ./NAME, with a working stage called NAME, a config and a test.",
        zh="在 ./NAME 中生成可安装的插件包，内含名为 NAME 的可用环节、一个实验和一个测试。",
    )
)
def new(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME", help=Text("The name of the stage and of its folder.", zh="环节及其文件夹的名称。")
        ),
    ],
    kind: Annotated[
        str,
        typer.Option(
            "--kind",
            metavar="KIND",
            help=Text("One of: {kinds}.", zh="可选：{kinds}。").format(kinds=joined(KIND_WORDS)),
        ),
    ] = "base",
    as_json: AsJson = False,
) -> None:
    from greychain.authoring.scaffold import write_package

    files = [file.as_posix() for file in write_package(name, kind, Path())]
    if as_json:
        print_json({"kind": kind, "name": name, "files": files})
        return
    say("\n".join(files))
    commands = f"pip install -e ./{name}\n  greychain plugins check {name}\n  greychain run {name}/experiment.yaml"
    warn(TRY_IT.format(file=files[0], commands=commands))


@app.command()
@described(
    Text(
        "Hold a stage to the rules of its kind. The exit status is 1 if it breaks one.",
        zh="按所属类别的规则检查环节。若有规则未通过，退出状态为 1。",
    )
)
def check(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help=Text("A stage or recipe, or a .py file of stages.", zh="环节或配方的名称，或含环节的 .py 文件。"),
        ),
    ],
    kind: Kind = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help=Text("Give the stage an option; repeat for more.", zh="为环节设置一个选项；可重复。"),
        ),
    ] = None,
    allow_local_plugins: Annotated[
        bool,
        typer.Option(
            "--allow-local-plugins",
            help=Text("Run the code of the .py file that NAME gives.", zh="允许运行 NAME 所指 .py 文件中的代码。"),
        ),
    ] = False,
    as_json: AsJson = False,
) -> None:
    from greychain import testing
    from greychain.authoring.describe import entries_named, heading

    is_file = name.lower().endswith(".py")
    entries = _entries_in(Path(name), kind, allow_local_plugins) if is_file else entries_named(name, kind)
    options = _options(settings or [])
    if options and len(entries) > 1:
        found = joined(ONE_OF_THEM.format(kind=kind_text(entry.kind), name=entry.name) for entry in entries)
        raise ConfigError(SEVERAL.format(name=name, found=found))
    with redirect_stdout(sys.stderr):  # a stage that is being debugged may print
        results = [(heading(entry), testing.check(entry.item, **options)) for entry in entries]
    passed = not any(finding.problem for _, findings in results for finding in findings)
    if as_json:
        stages = [{**stage, "rules": list(map(vars, findings))} for stage, findings in results]
        print_json({"passed": passed, "stages": stages, "notes": registry().problems})
    else:
        for stage, findings in results:
            _show_findings(stage, findings)
    raise typer.Exit(0 if passed else 1)


def _shadow_notes(entries: list[Entry]) -> list[str]:
    return [shadow_note(entry) for entry in registry().shadowing() if entry in entries]


def _title(stage: dict[str, Any]) -> str:
    return TITLE.format(name=stage["name"], kind=kind_text(stage["kind"]), owner=stage["owner"])


def _show_findings(stage: dict[str, Any], findings: list[Finding]) -> None:
    from greychain.testing.checking import wording

    say(_title(stage))
    for finding in findings:
        line = FAILED.format(finding=wording(finding)) if finding.problem else PASSED.format(rule=finding.rule)
        say(in_language(line).replace("\n", "\n    "))
    broken = sum(finding.problem is not None for finding in findings)
    say((BREAKS if broken else KEEPS).format(broken=broken, tried=len(findings)))


def _entries_in(file: Path, kind: str | None, allowed: bool) -> list[Entry]:
    from greychain.authoring.describe import entries_of_kind
    from greychain.registry.local import load_file

    if not allowed:
        raise ConfigError(NOT_ALLOWED.format(file=file))
    installed = registry().entries()
    load_file(file)
    if found := [entry for entry in entries_of_kind(kind) if entry not in installed]:
        return found
    raise ConfigError(NOTHING_TO_CHECK.format(file=file, kind=kind_text(kind) if kind else Text("stage", zh="环节")))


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

    blocks = [_title(stage), stage["summary"], stage["description"]]
    if stage["chain"] is not None:
        blocks.append(chain_yaml(stage["chain"]))
    else:
        lines: list[str] = [OPTIONS if stage["options"] else NO_OPTIONS]
        for option in stage["options"]:
            default = REQUIRED if option["required"] else DEFAULT.format(value=default_text(option))
            lines.append(OPTION.format(name=option["name"], type=option["type"], default=default))
            lines += textwrap.wrap(
                in_language(option["description"]), 100, initial_indent=" " * 6, subsequent_indent=" " * 6
            )
        blocks.append("\n".join(map(in_language, lines)))
    return "\n\n".join(map(in_language, filter(None, blocks)))
