"""YAML text to a tree. It is built from the parser's events, so no tag runs code and no limit is passed unseen."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Any

import yaml

from greychain.basics.errors import ConfigError, suggestion
from greychain.basics.limits import TOO_DEEP
from greychain.basics.text import Text
from greychain.basics.validation import KeyPath
from greychain.chain.tree import Node, Place
from greychain.config import typos
from greychain.config.faults import Fault, refusal
from greychain.config.size import Meter
from greychain.stages.options import Bare

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_STANDARD = "tag:yaml.org,2002:"
_PLAIN_TAGS = {_STANDARD + name for name in ("int", "float", "bool", "null", "map", "seq", "merge")}
_LINE_BREAK = re.compile("\r\n|[\r\n\x85\u2028\u2029]")

CONTROL = Text("there is a control character{which}: delete it", zh="此处有控制字符{which}：请删除")
SECOND_DOCUMENT = Text(
    "a second document starts here: keep one experiment in a file", zh="此处开始了第二个文档：一个文件只能写一个实验"
)
TAG = Text(
    "the tag {tag} is refused: an experiment holds plain values, never code",
    zh="不接受标签 {tag}：实验中只能写普通的值，不能写代码",
)
NOT_A_KEY = Text(
    "a key should be a name. Is there a stray colon, bracket or brace?", zh="键应为名称。是否多了冒号或括号？"
)
DUPLICATE = Text("duplicate key: it is given twice{where}. Keep one", zh="键重复：出现了两次{where}。请只保留一个")
ON_LINES = Text(", on lines {} and {}", zh="，分别在第 {} 行和第 {} 行")
BAD_MERGE = Text("merges mappings only: write `<<: *name`", zh="只能合并映射：请写成 `<<: *名称`")
NO_ANCHOR = Text("no anchor &{name} is defined above this alias.{hint}", zh="此别名之前没有定义锚点 &{name}。{hint}")
RECURSIVE = Text(
    "the alias *{name} is recursive: it stands inside its own anchor", zh="别名 *{name} 循环引用：它位于自己的锚点之内"
)
NOT_YAML = Text(
    "this is not valid YAML ({problem}). {remedy}", zh="这不是有效的 YAML。{remedy}（解析器报告：{problem}）"
)
CHECK_INDENTATION = Text(
    "Check the indentation, and put a value that holds : # [ { or * in quotes",
    zh="请检查缩进，并给含有 : # [ { 或 * 的值加上引号",
)
CHECK_BRACKET = Text(
    "Check that the bracket or quote opened here is closed, and that there are commas between items",
    zh="请检查此处的括号或引号是否闭合，以及各项之间是否有逗号",
)
CHECK_COLON = Text("Write `key: value`, with a space after the colon", zh="请写成 `键: 值`，冒号后要有空格")


def bare(text: str) -> Bare | None:
    return None if text in ("", "~") else Bare(text)


def read_yaml(text: str, root: Place, faults: list[Fault], *, numbered: bool = True) -> Node:
    """Faults that leave the rest readable are added to `faults`; the others raise."""
    reader = _Reader(text, root, faults, numbered)
    try:
        return reader.document()
    except yaml.MarkedYAMLError as error:
        raise refusal([*faults, *reader.explain(error)]) from None
    except (yaml.YAMLError, UnicodeError):
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = len(_LINE_BREAK.findall(text, 0, found.start())) + 1 if found and numbered else 0
        message = CONTROL.format(which=f" ({found[0]!a})" if found else "")
        raise refusal([Fault(root._replace(line=line), message)]) from None


class _Reader:
    def __init__(self, text: str, root: Place, faults: list[Fault], numbered: bool) -> None:
        self.text, self.root, self.faults, self.numbered = text, root, faults, numbered
        self.events = yaml.parse(text, _LOADER)
        self.anchors: dict[str, Node | None] = {}
        """None while the anchored value is still being read."""
        self.meter = Meter()
        self.reached = root.path

    def document(self) -> Node:
        found = Node(self.root)
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, self.root.path)
                if found.is_empty:
                    found = node
                elif not node.is_empty:
                    raise self.stop(node.place, SECOND_DOCUMENT)
        return found

    def place(self, event: Any, path: KeyPath) -> Place:
        mark = event.start_mark
        return Place(self.root.origin, path, mark.line + 1 if self.numbered else 0, mark.column)

    def stop(self, place: Place, message: str) -> ConfigError:
        return refusal([*self.faults, Fault(place, message)])

    def node(self, event: Any, path: KeyPath, *, listed: bool = False) -> Node:
        place, self.reached = self.place(event, path), path
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), place)
        self.meter.count(place, getattr(event, "value", None))
        if event.tag not in (None, "!", f"{_STANDARD}str", *_PLAIN_TAGS):
            tag = event.tag.replace(_STANDARD, "!!")
            self.faults.append(Fault(place, TAG.format(tag=tag)))
        if event.anchor:
            self.anchors[event.anchor] = None
        if isinstance(event, yaml.ScalarEvent):
            node = self.scalar(event, place, listed)
        else:
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            node = Node(place, children=self.mapping(path) if is_mapping else self.sequence(event, place))
            if event.flow_style and (slip := typos.in_flow(_bare_texts(node))):
                raise self.stop(place, slip)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def scalar(self, event: yaml.ScalarEvent, place: Place, listed: bool) -> Node:
        if event.tag not in _PLAIN_TAGS and (event.style or event.tag):
            return Node(place, event.value)
        if not event.value.isascii() and (slip := typos.in_bare_text(event.value, listed=listed)):
            self.faults.append(Fault(place, slip))
        return Node(place, bare(event.value))

    def sequence(self, start: Any, place: Place) -> list[Node]:
        items: list[Node] = []
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            items.append(self.node(event, (*place.path, len(items)), listed=bool(start.flow_style)))
        if start.flow_style and (slip := typos.in_number_list(_spaced_groups(items))):
            self.faults.append(Fault(place, slip))
        return items

    def mapping(self, path: KeyPath) -> dict[str, Node]:
        own: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        lines: dict[str, int] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            key = self.node(event, path)
            if not isinstance(key.value, str):
                raise self.stop(key.place, NOT_A_KEY)
            name, place = key.value, key.place.below(key.value)
            value = self.node(next(self.events), place.path)
            if name in lines:
                both = ON_LINES.format(lines[name], place.line) if lines[name] != place.line else ""
                self.faults.append(Fault(place, DUPLICATE.format(where=both)))
            elif name == "<<" and isinstance(name, Bare):
                merged = self.merged(value, path)
            else:
                # A block starts on the line below its key, and it is the key that a reader looks for.
                own[name] = value if value.value is not None else Node(place, children=value.children)
            lines.setdefault(name, place.line)
        return merged | own

    def merged(self, value: Node, path: KeyPath) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for source in value.children if isinstance(value.children, list) else [value]:
            if not isinstance(source.children, dict):
                self.faults.append(Fault(value.place, BAD_MERGE))
                continue
            for key, child in source.children.items():
                if key not in entries:
                    entries[key] = self.copy(child, (*path, key))
        return entries

    def alias(self, name: str, place: Place) -> Node:
        if name not in self.anchors:
            hint = Text(" {}", zh="{}").format(suggestion(name, self.anchors)) if self.anchors else ""
            raise self.stop(place, NO_ANCHOR.format(name=name, hint=hint))
        if (anchored := self.anchors[name]) is None:
            raise self.stop(place, RECURSIVE.format(name=name))
        return self.copy(anchored, place.path)

    def copy(self, node: Node, path: KeyPath) -> Node:
        """With the lines where it was written, and the path where it is used."""
        place = Place(node.place.origin, path, node.place.line, node.place.column)
        self.meter.count(place, node.value)
        if isinstance(node.children, dict):
            return Node(place, children={key: self.copy(child, (*path, key)) for key, child in node.children.items()})
        if isinstance(node.children, list):
            return Node(place, children=[self.copy(child, (*path, at)) for at, child in enumerate(node.children)])
        return Node(place, node.value)

    def explain(self, error: yaml.MarkedYAMLError) -> list[Fault]:
        """The parser often stops a line after the slip, and in words of its own, so known slips are sought first."""
        lines = _LINE_BREAK.split(self.text)
        marks = [min(mark.line + 1, len(lines)) for mark in (error.context_mark, error.problem_mark) if mark]
        slips = [
            Fault(self.root._replace(line=number * self.numbered), slip)
            for number, line in enumerate(lines, 1)
            if (slip := typos.in_line(line[:1000], suspected=number in marks))
        ]
        problem, context = error.problem or "", error.context or ""
        # Unquoted text runs on over line ends, so a slip above the mark may be what the parser met.
        ran_on = "mapping values" in problem
        if any(slip.place.line in (0, *marks) or (ran_on and slip.place.line < marks[-1]) for slip in slips):
            return slips
        if "nesting depth" in problem:
            return [Fault(self.root._replace(line=marks[-1] * self.numbered), TOO_DEEP)]
        remedy = CHECK_INDENTATION
        if "escape" in problem or "hexdecimal" in problem or "hexadecimal" in problem:
            remedy = Text(typos.BACKSLASH.capitalize(), zh=typos.BACKSLASH.zh)
        elif "flow" in context or "quoted" in context:
            remedy = CHECK_BRACKET
            marks = marks[:1]
        elif "simple key" in context:
            remedy, marks = CHECK_COLON, marks[:1]
        place = Place(self.root.origin, self.reached, marks[-1] * self.numbered)
        return [*slips, Fault(place, NOT_YAML.format(problem=problem, remedy=remedy))]


def _spaced_groups(items: list[Node]) -> list[str]:
    """A list's unquoted items, joined again where no space follows the comma. Nothing if none on a line has one."""
    if not items or not all(isinstance(item.value, Bare) for item in items):
        return []
    groups, spaced = [[items[0].value]], False
    for before, item in pairwise(items):
        same_line = item.place.line == before.place.line
        if same_line and item.place.column == before.place.column + len(before.value) + 1:
            groups[-1].append(item.value)
        else:
            groups.append([item.value])
            spaced |= same_line
    return [",".join(group) for group in groups] if spaced else []


def _bare_texts(node: Node) -> list[str]:
    children = node.children or []
    pairs = children.items() if isinstance(children, dict) else ((None, child) for child in children)
    return [text for key, child in pairs for text in (key, child.value) if isinstance(text, Bare)]
