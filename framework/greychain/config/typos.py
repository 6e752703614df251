"""Slips of the keyboard that YAML misreads or reports obscurely, each with its remedy."""

from __future__ import annotations

import re

from greychain.basics.text import Text

BACKSLASH = Text(
    "in double quotes a backslash starts an escape: write the path with / or in single quotes",
    zh="双引号中的反斜杠表示转义：路径请改用 /，或放在单引号中",
)
FULL_WIDTH = Text(
    "'{found}' is a full-width character: type '{usual}' instead", zh="“{found}”是全角字符：请改为半角的“{usual}”"
)
FULL_WIDTH_MARK = Text(
    "'{found}' is a full-width character: type '{usual}' and a space instead",
    zh="“{found}”是全角字符：请改为半角的“{usual}”加一个空格",
)
WIDE_SPACE = Text(
    "there is a full-width or non-breaking space: use plain spaces", zh="此处有全角空格或不换行空格：请改用普通空格"
)
NO_SPACE = Text("put a space after the colon", zh="请在冒号后加一个空格")
FENCE = Text(
    "this is a Markdown fence, copied along with the experiment: delete the line",
    zh="这是随实验一起复制来的 Markdown 代码块标记：请删除此行",
)
TAB = Text("there is a tab in the indentation: use spaces", zh="缩进中有制表符：请改用空格")
CURLY = Text("{text} has curly quotes: type straight ones", zh="{text} 用了中文引号：请改用英文引号")
OR_QUOTE = Text("{slip}, or put the name in quotes", zh="{slip}，或给名称加上引号")
CUT_BRACKET = Text(
    "inside braces or square brackets a comma ends '{text}': write a list as [1, 1, 1], and put a name in quotes",
    zh="在花括号或方括号中，逗号会把“{text}”截断：列表请写成 [1, 1, 1]，名称请加上引号",
)
HOLDOUT = Text(
    "to test on the last N periods, write `backtest: {origins: 1, horizon: N}`",
    zh="要用最后 N 期作检验，请写 `backtest: {origins: 1, horizon: N}`",
)
SPLIT_NUMBER = Text(
    "{example} would be read as separate numbers. Write numbers as in 1234.5, or put a space after every comma",
    zh="{example} 会被读成几个数。数字请写成 1234.5 的形式，或在每个逗号后都加空格",
)

_FULL_WIDTH = dict(zip("：，、【】［］｛｝＃", ":,,[][]{}#", strict=True))
_QUOTED_OR_COMMENT = re.compile(r"""(?<!\w)"[^"]*"|(?<!\w)'[^']*'|(?:^|\s)#.*""")
_SPLITTING = re.compile(r"hold_?out|split|(^|_)(test|train|valid)|检验|测试|训练", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[0-9]{1,3}(,[0-9]{3})*(\.[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9.]+(,[0-9]+)?")


def in_text(text: str) -> str | None:
    """What is odd about a key or a value that was refused."""
    if found := next((character for character in text if character in _FULL_WIDTH), None):
        usual = _FULL_WIDTH[found]
        return (FULL_WIDTH_MARK if usual in ":," else FULL_WIDTH).format(found=found, usual=usual)
    if re.search("[\u3000\xa0]", text):
        return WIDE_SPACE
    if re.match(r"[\s-]*[^\W\d]\w*:[^\s/\\]", text):
        return NO_SPACE
    return None


def in_key(path: tuple[str | int, ...]) -> str | None:
    """What was probably wanted by a key that was refused: other tools ask for a holdout in these words."""
    if path == ("backtest",) or (
        path[:-1] in ((), ("backtest",), ("data",)) and _SPLITTING.search("".join(map(str, path[-1:])))
    ):
        return HOLDOUT
    return None


def in_line(line: str, *, suspected: bool) -> str | None:
    """What is wrong with a line of a file that is not YAML. Only a line that the parser suspects is read whole."""
    code = _QUOTED_OR_COMMENT.sub("", line)
    if code.lstrip().startswith("```"):
        return FENCE
    if re.match(r"[ -]*\t\s*\S", code):
        return TAB
    if re.search(r'"[^"]*(?<!\\)\\[^\\"/ntu][^"]*"', line) and suspected:
        return BACKSLASH
    if key := re.match(r"[\s-]*[\w.]+\s*(：|:[^ \t])", code):
        return in_text(key[0])
    return in_text(code) if suspected or re.match(" *[\u3000\xa0]+\\S", code) else None


def in_bare_text(text: str, *, listed: bool) -> str | None:
    """What makes unquoted text almost surely a slip, though it is valid. `listed` is for an item in [brackets]."""
    if re.fullmatch("[“‘][^“‘]*[”’]", text):
        return CURLY.format(text=text)
    if listed and "，" in text:
        return OR_QUOTE.format(slip=in_text("，"))
    return None


def in_flow(texts: list[str]) -> str | None:
    """`{order: (1,1,1)}` and `[GM(1,1)]` are cut at each comma. `texts` are the unquoted keys and values, in order."""
    for at, text in enumerate(texts):
        if text.count("(") > text.count(")") and any(
            later.count(")") > later.count("(") for later in texts[at : at + 9]
        ):
            return CUT_BRACKET.format(text=text)
    return None


def in_number_list(groups: list[str]) -> str | None:
    """`[13,472, 14,663]` is four numbers to YAML. `groups` are the parts between the commas that have a space."""
    if sum("," in group for group in groups) < 2:
        return None
    if any(all(map(pattern.fullmatch, groups)) for pattern in (_THOUSANDS, _DECIMAL_COMMA)):
        return SPLIT_NUMBER.format(example=next(group for group in groups if "," in group))
    return None
