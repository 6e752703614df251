"""Slips of the keyboard that YAML misreads or reports obscurely, each with its remedy."""

from __future__ import annotations

import re

BACKSLASH = "in double quotes a backslash starts an escape: write the path with / or in single quotes"
_FULL_WIDTH = dict(zip("：，、【】［］｛｝＃", ":,,[][]{}#", strict=True))
_QUOTED_OR_COMMENT = re.compile(r"""(?<!\w)"[^"]*"|(?<!\w)'[^']*'|(?:^|\s)#.*""")
_THOUSANDS = re.compile(r"[-+]?[0-9]{1,3}(,[0-9]{3})*(\.[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?[0-9.]+(,[0-9]+)?")


def in_text(text: str) -> str | None:
    """What is odd about a key or a value that was refused."""
    if found := next((character for character in text if character in _FULL_WIDTH), None):
        usual = _FULL_WIDTH[found]
        return f"'{found}' is a full-width character: type '{usual}'{' and a space' if usual in ':,' else ''} instead"
    if re.search("[\u3000\xa0]", text):
        return "there is a full-width or non-breaking space: use plain spaces"
    if re.match(r"[\s-]*[^\W\d]\w*:[^\s/\\]", text):
        return "put a space after the colon"
    return None


def in_line(line: str, *, suspected: bool) -> str | None:
    """What is wrong with a line of a file that is not YAML. Only a line that the parser suspects is read whole."""
    code = _QUOTED_OR_COMMENT.sub("", line)
    if code.lstrip().startswith("```"):
        return "this is a Markdown fence, copied along with the experiment: delete the line"
    if re.match(r"[ -]*\t\s*\S", code):
        return "there is a tab in the indentation: use spaces"
    if re.search(r'"[^"]*(?<!\\)\\[^\\"/ntu][^"]*"', line) and suspected:
        return BACKSLASH
    if key := re.match(r"[\s-]*[\w.]+\s*(：|:[^ \t])", code):
        return in_text(key[0])
    return in_text(code) if suspected or re.match(" *[\u3000\xa0]+\\S", code) else None


def in_bare_text(text: str, *, listed: bool) -> str | None:
    """What makes unquoted text almost surely a slip, though it is valid. `listed` is for an item in [brackets]."""
    if re.fullmatch("[“‘][^“‘]*[”’]", text):
        return f"{text} has curly quotes: type straight ones"
    if listed and "，" in text:
        return f"{in_text('，')}, or put the name in quotes"
    return None


def in_number_list(groups: list[str]) -> str | None:
    """`[13,472, 14,663]` is four numbers to YAML. `groups` are the parts between the commas that have a space."""
    if sum("," in group for group in groups) < 2:
        return None
    if any(all(map(pattern.fullmatch, groups)) for pattern in (_THOUSANDS, _DECIMAL_COMMA)):
        example = next(group for group in groups if "," in group)
        return (
            f"{example} would be read as separate numbers. Write numbers as in 1234.5, or put a space after every comma"
        )
    return None
