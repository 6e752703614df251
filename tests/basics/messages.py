"""Finds, in the source, the messages that would reach a person in English alone."""

import ast
import re
from string import Formatter

from support import ROOT

CHINESE = re.compile("[\u4e00-\u9fff]")
FINE = re.compile(f"{CHINESE.pattern}|^pip install ")
WORD = re.compile(r"(?<![\w.{$\\-])(?!greychain|max|min|exp)[A-Za-z][a-z]{2,}(?![\w(=])")
SENTENCE = re.compile(r"(?:^|\s)[A-Za-z][a-z']+,? [a-z]+,? [a-z]{2,}\b")
# What is handed a message. Elsewhere a string counts as one if it reads like a sentence.
SHOWN = re.compile(r"(Config|Data|Fit|Contract|Greychain|Value)Error|Fault|Problem|Remedy|error_at|say|warn|show_table")
# These speak to a programmer of their own code, or are given patterns.
NOT_SHOWN = re.compile(
    r"(Type|Attribute|NotImplemented|Runtime|Assertion|Key)Error|default"
    r"|compile|match|fullmatch|search|sub|startswith|endswith|replace|split|partition|removeprefix|filterwarnings"
)
# The reference to stages and keys is made of docstrings and descriptions, and is in English like the manual.
REFERENCE = ("authoring/reference.py", "config/schema.py")
WORD_LISTS = ("reading/names.py", "reading/cells/stamps.py")
TEXTS = ("Text", "Caution", "Advice", "Doubt")


def offenders():
    files = sorted(file for folder in ("framework", "plugins") for file in (ROOT / folder).rglob("*.py"))
    return [
        f"{file.relative_to(ROOT).as_posix()}:{line}: {fault}"
        for file in files
        if not file.as_posix().endswith(REFERENCE + WORD_LISTS)
        for line, fault in faults_in(file.read_text(encoding="utf-8"))
    ]


def faults_in(source):
    tree = ast.parse(source)
    texts = {
        target.id
        for node in tree.body
        if isinstance(node, ast.Assign) and is_text(node.value, ())
        for target in node.targets
        if isinstance(target, ast.Name)
    }
    return sorted(set(faults(tree, texts, shown=False)))


def faults(node, texts, shown):
    if isinstance(node, ast.Assert | ast.Compare) or (
        isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    ):
        return
    if isinstance(node, ast.Call) and (called(node) in TEXTS or any(k.arg == "zh" for k in node.keywords)):
        if wordings := [part for part in (*node.args, *(k.value for k in node.keywords)) if words_of(part) is not None]:
            yield from ((node.lineno, fault) for fault in text_faults(wordings[-2:]))
        return
    words = words_of(node) or ""
    if (SENTENCE.search(words) or (shown and WORD.search(words) and " " in words)) and not FINE.search(words):
        yield node.lineno, f"no Chinese: {words[:70]!r}"
    if isinstance(node, ast.JoinedStr) and ".zh" in ast.unparse(node):  # it has both
        return
    if isinstance(node, ast.FormattedValue) and is_text(node.value, texts):
        yield node.lineno, "an f-string loses a Text's Chinese"
    if isinstance(getattr(node, "op", None), ast.Add) and any(
        is_text(side, texts) for side in ast.iter_child_nodes(node)
    ):
        yield node.lineno, "+ loses a Text's Chinese"
    if isinstance(node, ast.Call):
        if NOT_SHOWN.fullmatch(called(node)):
            return
        shown = bool(SHOWN.fullmatch(called(node)))
    if isinstance(node, ast.keyword):
        if node.arg in ("description", "loc"):
            return
        shown = node.arg == "help"
    for child in node.values if isinstance(node, ast.Dict) else ast.iter_child_nodes(node):
        if not (isinstance(node, ast.JoinedStr) and isinstance(child, ast.Constant)):
            yield from faults(child, texts, shown)


def text_faults(wordings):
    english, chinese = words_of(wordings[0]), words_of(wordings[-1])
    if WORD.search(english) and " " in english.strip() and WORD.search(chinese) and not CHINESE.search(chinese):
        yield f"a Text with no Chinese: {english[:70]!r}"
    elif len(wordings) == 2 and fields(chinese) - fields(english):
        yield f"the Chinese has a field that the English lacks: {english[:70]!r}"


def fields(wording):
    try:
        return {name for _, name, _, _ in Formatter().parse(wording) if name is not None}
    except ValueError:  # not a template
        return set()


def words_of(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if isinstance(part, ast.Constant) else "0" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def called(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def is_text(node, texts):
    if isinstance(node, ast.Call):
        if called(node) == "format" and isinstance(node.func, ast.Attribute):
            return is_text(node.func.value, texts)
        return called(node) in (*TEXTS, "joined", "suggestion", "file_hint")
    return isinstance(node, ast.Name) and node.id in texts


if __name__ == "__main__":
    print("\n".join(offenders()))
