"""Bytes to UTF-8, whatever the locale of the machine that wrote or reads them."""

from __future__ import annotations

import codecs
import re
import unicodedata
from contextlib import suppress

import numpy as np

from greychain.basics.errors import DataError
from greychain.basics.text import Text
from greychain.reading.advice import Advice, option

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GUESSED = Advice(
    "The file is not UTF-8 and is read as {encoding}. If names look wrong, set `encoding: NAME`.",
    zh="文件不是 UTF-8 编码，已按 {encoding} 读取。如名称出现乱码，请设置 `encoding: NAME`。",
)
_SAMPLE = 100_000
_INVISIBLE = "\ufeff", "\u200b"  # left inside a file by joining files, and by copying from the web
_COMMON_GB = b"\xb0\xa1", b"\xd7\xf9"
_COMMON_BIG5 = b"\xa4\x40", b"\xc6\x7e"
_COMMON_JIS = b"\x81\x40", b"\x98\x72"
_COMMON_HANGUL = (
    "가각간감강개객거건격결경계고공과관광교구국군권규균그금급기난날남내년농는능다단달당대도독동등라량력령로료류률"
    "른를름리림마만말매면명모목무문물미민바반발방배법변별보복본부북분비사산상생서석선설성세소속송수순시식신실심아"
    "안액야양어업에여역연열영예오온용우운울원월위유육율은을음의이인일입자작장재저적전점정제조종주중증지진집차처천"
    "철청체초총최추축출충치타탄태택터토통특판평포표품풍하학한합항해행현호화황효후"
)
_NEAR = 0.25  # between two encodings' scores
_UNKNOWN = Text(
    "{key} is not an encoding. Try utf-8, gbk, big5 or cp1252.",
    zh="{key} 不是编码名称。可试 utf-8、gbk、big5 或 cp1252。",
)
_INVALID = Advice(
    "Line {line} is not valid {encoding}. Save it as UTF-8, or set `encoding: NAME`.",
    zh="第 {line} 行不是有效的 {encoding} 文本。请另存为 UTF-8，或设置 `encoding: NAME`。",
)
_BINARY = Text(
    "This is not a text file, a workbook or Parquet, or it is damaged. Save it as CSV or xlsx.",
    zh="这不是文本、工作簿或 Parquet 文件，或者已损坏。请另存为 CSV 或 xlsx。",
)
_CLOSE = Advice(
    "The file is not UTF-8 and is read as {encoding}, though {rival} fits it too. If names look wrong, set `encoding: "
    "{rival}`.",
    zh="文件不是 UTF-8 编码，已按 {encoding} 读取，但也可能是 {rival}。如名称出现乱码，请设置 `encoding: {rival}`。",
)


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
        chosen, *rivals = ["utf-8"] if _is_utf8_with_stray_bytes(data) else _legacy_encodings(data)
        notes.append((_CLOSE if rivals else _GUESSED).format(encoding=chosen, rival="".join(rivals[:1])))
    try:
        return _checked(data.decode(chosen))
    except LookupError:
        raise DataError(_UNKNOWN.format(key=option("encoding", chosen))) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise DataError(_INVALID.format(line=line, encoding=chosen)) from None


def _checked(text: str) -> str:
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise DataError(_BINARY)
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


def _legacy_encodings(data: bytes) -> list[str]:
    """The likeliest, and any close rivals. A table has too few words for statistics, so the usual ones go first."""
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:1000])
    scores = {
        "gb18030": _share_of_common(sample, "gb18030", *_COMMON_GB),
        "cp950": _share_of_common(sample, "cp950", *_COMMON_BIG5),
        "cp1252": _share_of_western(sample),
        "cp932": 0.98 * _share_of_common(sample, "cp932", *_COMMON_JIS),
        "cp949": _share_of_korean(sample),
    }
    if scores["gb18030"] and not re.search(rb"[\x80-\xff][\x40-\x7e]", sample):
        scores["cp950"] *= 0.85  # two in five Big5 characters end in an ASCII byte, and none here does
    best, *others = sorted(scores, key=lambda name: -scores[name])
    if scores[best] >= 0.7:
        return [best, *(name for name in others if scores[name] > scores[best] - _NEAR)]
    from charset_normalizer import from_bytes

    others = [*scores, "cp874", "cp1250", "cp1251", "cp1253", "cp1254", "mac_roman"]
    match = from_bytes(sample[:_SAMPLE], cp_isolation=others).best()
    return [match.encoding if match else best if scores[best] else "latin-1"]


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


def _share_of_korean(sample: bytes) -> float:
    """Korean decodes as common Chinese, and some Chinese as Korean, but then into syllables that are seldom used."""
    try:
        letters = re.findall("[\u3400-\ud7a3\uf900-\ufaff]", sample.decode("cp949")[:_SAMPLE])
    except UnicodeDecodeError:
        return 0.0
    common = sum(1 if letter in _COMMON_HANGUL else 0.5 * (letter >= "가") for letter in letters)
    return common / max(len(letters), 1) * (1.05 if len(set(letters)) > 1 else 0.99)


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
