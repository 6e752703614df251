"""Bytes to UTF-8, whatever the locale of the machine that wrote or reads them."""

from __future__ import annotations

import codecs
import re
import unicodedata
from contextlib import suppress

import numpy as np

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.spec import option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GUESSED = Text(
    "The file is not UTF-8 and is read as {encoding}. If names look wrong, set {key}.",
    zh="文件不是 UTF-8 编码，已按 {encoding} 读取。如名称出现乱码，请设置 {key}。",
)
_SAMPLE = 100_000
_INVISIBLE = "\ufeff", "\u200b"  # left inside a file by joining files, and by copying from the web
_COMMON_GB = b"\xb0\xa1", b"\xd7\xf9"
_COMMON_BIG5 = b"\xa4\x40", b"\xc6\x7e"


def as_utf8(data: bytes, encoding: str | None, notes: list[str]) -> bytes:
    """A long file is often ASCII below its headings, or UTF-8 throughout, and that part needs no converting."""
    cut = data.find(b"\n", _SAMPLE) + 1
    if not cut or b"\0" in data or data.endswith(b"\x1a") or not _is_ready_after(cut, data, encoding):
        cut = len(data)
    head = decode(data[:cut], encoding, notes).encode(errors="replace")
    return data if head == data[:cut] else head + data[cut:]


def _is_ready_after(cut: int, data: bytes, encoding: str | None) -> bool:
    if np.frombuffer(data, np.uint8)[cut:].max(initial=0) <= 127:
        return True
    # Seeking a mark's first byte is far faster than seeking the mark.
    marks = [mark.encode() for mark in _INVISIBLE]
    if encoding or any(data.find(mark[:1], cut) >= 0 and data.find(mark, cut) >= 0 for mark in marks):
        return False
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(cut, len(data), _SAMPLE):
            decoder.decode(data[start : start + _SAMPLE], final=start + _SAMPLE >= len(data))
        return not _is_utf8_by_chance(data[:cut].decode("utf-8"))
    except UnicodeDecodeError:
        return False


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    chosen = next((name for mark, name in _MARKS if data.startswith(mark)), encoding) or _unmarked_utf16(data)
    if not chosen:
        with suppress(UnicodeDecodeError):
            if not _is_utf8_by_chance(text := data.decode("utf-8")):
                return _checked(text)
        chosen = "utf-8" if _is_utf8_with_stray_bytes(data) else _legacy_encoding(data)
        notes.append(_GUESSED.format(encoding=chosen, key=option("encoding")))
    try:
        return _checked(data.decode(chosen))
    except LookupError:
        raise DataError(f"{option('encoding', chosen)} is not an encoding. Try utf-8, gbk, big5 or cp1252.") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise DataError(f"Line {line} is not valid {chosen}. Save it as UTF-8, or set {option('encoding')}.") from None


def _checked(text: str) -> str:
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise DataError("This is not a text file, a workbook or Parquet, or it is damaged. Save it as CSV or xlsx.")
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    return text


def _is_utf8_by_chance(text: str) -> bool:
    """A short word in GBK, such as 农业, can be valid UTF-8: a jumble of letters from several alphabets."""
    if text.isascii() or re.search("[^\0-\u07ff]", text):
        return False
    words = re.findall("[^\0-\x7f]+", text[:_SAMPLE])
    alphabets = [{unicodedata.name(letter, "?").split()[0] for letter in word if letter > "\xff"} for word in words]
    jumbled = any(len(used) > 1 or used & {"?", "HEBREW", "MODIFIER"} for used in alphabets)
    return jumbled and len(words) < 10 and _share_of_common(text.encode(), "gb18030", *_COMMON_GB) == 1


def _is_utf8_with_stray_bytes(data: bytes) -> bool:
    letters = re.sub("[\0-\x7f]+", "", data.decode("utf-8", "replace"))
    stray = letters.count("\ufffd")
    return stray > 0 and len(letters) - stray > 3 * stray and not _share_of_common(data, "gb18030", *_COMMON_GB) > 0.95


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) <= min(len(data), _SAMPLE) / 8 or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _legacy_encoding(data: bytes) -> str:
    """A table may hold two or three words, too few for statistical detection, so the usual encodings go first."""
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:1000])
    scores = {
        "gb18030": _share_of_common(sample, "gb18030", *_COMMON_GB),
        "cp950": _share_of_common(sample, "cp950", *_COMMON_BIG5),
        "cp1252": _share_of_western(sample),
    }
    if scores["gb18030"] and not re.search(rb"[\x80-\xff][\x40-\x7e]", sample):
        scores["cp950"] *= 0.85  # two in five Big5 characters end in an ASCII byte, and none here does
    best = max(scores, key=lambda name: scores[name])
    if scores[best] >= 0.7:
        return best
    from charset_normalizer import from_bytes

    others = ["gb18030", "cp950", "cp932", "cp949", "cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "mac_roman"]
    match = from_bytes(sample[:_SAMPLE], cp_isolation=others).best()
    return match.encoding if match else best if scores[best] else "latin-1"


def _share_of_common(sample: bytes, encoding: str, low: bytes, high: bytes) -> float:
    """The share of characters from the block in which a Chinese encoding keeps its commonest ones."""
    try:
        text = sample.decode(encoding)[:_SAMPLE]
    except UnicodeDecodeError:
        return 0.0
    lowest_second_byte = min(low[1], high[1])
    codes = [character.encode(encoding, "replace") for character in text if not character.isascii()]
    common = sum((low <= code <= high or code[0] in (0xA1, 0xA3)) and code[-1] >= lowest_second_byte for code in codes)
    # Western text can decode too, as single characters in the middle of Latin words.
    inside_words = len(re.findall(r"[a-z][^\0-\x7f][a-z]|(?<![^\0-\x7f])[^\0-\x7f][a-z]{2}", text))
    return (common + 0.4 * (len(codes) - common) - 0.5 * inside_words) / max(len(codes), 1)


def _share_of_western(sample: bytes) -> float:
    """The share of characters that are an accent inside a Latin word, or a usual sign."""
    try:
        text = sample.decode("cp1252")[:_SAMPLE]
    except UnicodeDecodeError:
        return 0.0
    runs = re.findall(r"([A-Za-z]?)([^\0-\x7f]+)(?=([A-Za-z]?))", text)
    usual = sum(
        len(run)
        for before, run, after in runs
        if (len(run) <= 2 and run.isalpha() and (before or after)) or (len(run) == 1 and run in "à€£°²³µ©®–—…‘’“”\xa0")
    )
    # A Chinese character is usually two such bytes, so it wins a tie unless all of them stand alone.
    weight = 1.01 if all(len(run) == 1 for _, run, _ in runs) else 0.99
    return weight * usual / max(sum(len(run) for _, run, _ in runs), 1)
