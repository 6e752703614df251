"""`--lang` on every command, and Chinese for the help and the usage errors that Typer writes."""

from __future__ import annotations

import inspect
import os
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, get_args

import typer
from typer.core import TyperCommand, TyperGroup

from greychain.basics.choices import Language
from greychain.basics.text import LANGUAGE_VARIABLE, Text, in_language, language

LANG_HELP = Text(
    "The language of all that is shown, and of reports. By default GREYCHAIN_LANG's, or else en.",
    zh="屏幕输出与报告所用的语言。默认取环境变量 GREYCHAIN_LANG，未设置时为 en。",
)
USAGE_ERROR = Text(
    "{usage}\nTry '{command} --help' for help.\n\nError: {message}",
    zh="{usage}\n运行“{command} --help”可查看帮助。\n\n错误：{message}",
)
TYPERS_WORDS = {
    r"^Usage: ": "用法：",
    r"\[OPTIONS\]": "[选项]",
    r"COMMAND \[ARGS\]": "命令 [参数]",
    r"^Show this message and exit\.": "显示本帮助并退出。",
    r"\[default: (.*?)\]": r"[默认：\1]",
    r"\[required\]": "[必填]",
    r"^Missing command\.": "缺少命令。",
    r"^Missing argument (.*?)\.$": r"缺少参数 \1。",
    r"^Missing option (.*?)\.$": r"缺少选项 \1。",
    r"^No such command ('.*?')\.": r"没有命令 \1。",
    r"^No such option:? (\S+?)\.?(?= |$)": r"没有选项 \1。",
    r"( Did you mean .*\?) Did you mean .*": r"\1",  # an old Typer and a new Click each make the offer
    r" \(?(?:Did you mean(?: one of)?:?|Possible options:) (.*?)\??\)?$": r"是否想写 \1？",
    r"^Got unexpected extra argument\S* \((.*)\)": r"多余的参数：\1",
    r"^Option (\S+) requires an argument\.": r"选项 \1 需要一个值。",
    r"^Option (\S+) does not take a value\.": r"选项 \1 不接受值。",
    r"^Invalid value for (.*?): ": r"\1 的值无效：",
    r"Value error, ": "",
    r"Input should be a valid integer.*": "应为整数。",
    r"Input should be a valid number.*": "应为数字。",
    r"Input should be greater than or equal to": "应不小于",
    r"Input should be less than or equal to": "应不大于",
    r" is not one of (.*)\.$": r" 不在可选值 \1 之中。",
    r" is not a valid int\w*( range)?\.": " 不是整数。",
    r" is not a valid float( range)?\.": " 不是数字。",
    r" is not in the range (.*)\.$": r" 不在范围 \1 之内。",
}


@contextmanager
def language_of(arguments: Sequence[str]) -> Iterator[None]:
    """Read ahead of Typer, so that its own errors follow `--lang` too."""
    words = [word for argument in arguments for word in argument.split("=", 1)]
    chosen = [value for flag, value in pairwise(words) if flag == "--lang" and value in get_args(Language)]
    before = language()
    os.environ[LANGUAGE_VARIABLE] = chosen[-1] if chosen else before
    try:
        yield
    finally:
        os.environ[LANGUAGE_VARIABLE] = before


def in_both_languages(app: typer.Typer) -> None:
    app.info.cls = type("Group", (_Bilingual, TyperGroup), {"summary": app.info.help})
    for command in app.registered_commands:
        command.cls = type("Command", (_Bilingual, command.cls or TyperCommand), {})
    for group in app.registered_groups:
        if group.typer_instance:
            in_both_languages(group.typer_instance)


def usage_error(error: Any) -> str | None:
    """Typer's complaint, if the error is one. Its classes differ from version to version."""
    if not hasattr(error, "format_message"):
        return None
    message, context = error.format_message(), getattr(error, "ctx", None)
    if type(error).__name__ == "NoArgsIsHelpError":
        return str(message)
    return USAGE_ERROR.format(
        usage=_translated(context.get_usage() if context else "Usage: greychain [OPTIONS] COMMAND [ARGS]..."),
        command=context.command_path if context else "greychain",
        message=_translated(message),
    )


def _translated(english: str) -> Text:
    chinese = english
    for pattern, words in TYPERS_WORDS.items():
        chinese = re.sub(pattern, words, chinese)
    return Text(english, zh=chinese)


@cache
def _lang_option() -> Any:
    holder = typer.Typer(add_completion=False)

    @holder.command()
    def any_command(lang: Annotated[Language | None, typer.Option(help=LANG_HELP)] = None) -> None:
        pass

    option = typer.main.get_command(holder).params[0]
    option.expose_value = False
    return option


class _Bilingual:
    def __init__(self: Any, *args: Any, **settings: Any) -> None:
        super().__init__(*args, **settings)
        self.params.append(_lang_option())

    def get_help(self: Any, ctx: Any) -> str:
        return _chinese_help(self, ctx) if language() == "zh" else super().get_help(ctx)  # type: ignore[misc]


def _chinese_help(command: Any, context: Any) -> str:
    """Typer keeps only the English of a `Text`, and would wrap wide characters as narrow ones."""
    from rich.cells import chop_cells

    given = inspect.signature(command.callback, eval_str=True).parameters if command.callback else {}
    helps = {
        name: getattr(get_args(one.annotation)[-1], "help", "")
        for name, one in given.items()
        if get_args(one.annotation)
    }
    sections: dict[str, list[tuple[str, str]]] = {"参数": [], "选项": [], "命令": []}
    for parameter in map(copy, command.get_params(context)):
        parameter.help = in_language({"lang": LANG_HELP, **helps}.get(parameter.name) or parameter.help or "")
        if record := parameter.get_help_record(context):
            sections["参数" if parameter.param_type_name == "argument" else "选项"].append(record)
    sections["命令"] = [(name, _summary(one)) for name, one in getattr(command, "commands", {}).items()]
    lines = [_translated(command.get_usage(context)).zh, "", f"  {_summary(command)}"]
    width = max(shutil.get_terminal_size().columns - 30, 30)
    for title, rows in sections.items():
        lines += ["", f"{title}："] if rows else []
        for term, meaning in rows:
            body = [f"{'':28}{line}" for line in chop_cells(_translated(meaning).zh, width)] or [""]
            lines += [f"  {term}", *body] if len(term) > 24 else [f"  {term:26}{body[0].lstrip()}", *body[1:]]
    return "\n".join(lines)


def _summary(command: Any) -> str:
    return in_language((command.callback.__doc__ if command.callback else command.summary) or "")
