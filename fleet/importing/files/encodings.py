"""A text's encoding: marked, declared or evident from its words. Otherwise it is refused."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator

from ..problems import BadFile

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "utf-16-be": "UTF-16, big-endian",
    "cp949": "Korean (CP949)",
    "cp1252": "Western (Windows-1252)",
    "cp1250": "Central European (Windows-1250)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp932": "Japanese (Shift JIS)",
    "gbk": "Chinese (GBK)",
    # These are never detected, only chosen.
    "cp950": "Traditional Chinese (Big5)",
    "cp1253": "Greek (Windows-1253)",
    "cp1257": "Baltic (Windows-1257)",
}
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Pages name the standard, and use Windows' wider version of it.
WIDER = {"iso8859-1": "cp1252", "euc_kr": "cp949", "shift_jis": "cp932", "gb2312": "gbk"}
DECLARED = re.compile(rb"""(?:<meta[^>]*charset|<\?xml[^>]*encoding)\s*=\s*["']?([\w-]+)""", re.I)
BLOCK = 2**20
# Common in any text of the language, or in maintenance records. A misread text has few of them.
KOREAN = set(
    "이다는의에을를하고가지기한로서사리도자시대수정부인일어있적상나아제전과성동주장해구소보"
    "화관계원내비조연문경공신교용무위중유호행번품련착탈작간태검결함마모누균열파손불량펌프단료"
)
RUSSIAN = set("оеаинтсрвлк")
JAPANESE = set(
    "日付時間番号部品機体取外卸故障状態理由定期交換使用飛行作業区分点検摩耗数量正常打切運転"
    "寿命原因整備位置製造年月回中のにはをがしたりけれなンールトスリアイクポプ"
)
CHINESE = set(
    "日期时间序号件机飞安装拆下卸故障状态原因定更换使用小行检查磨损数量正常失效删运转"
    "寿命维修位置编年月次中的是否不在有计划事类型部截尾泄漏裂纹"
)
# The accented letters of each language, and where in a word they can stand.
WESTERN = (
    "[äöüßé]",
    "[àâçéëîïôü]|[èê](?=[bcdfglmnpqrstvz])(?!ci|dz|t[oy])|(?<=[oreb])û|(?<=o)ù|œ(?=[ui])",
    "[áéíóúü]|(?<=[aeiouáéíóú])ñ(?=[aeiouáéíóú])",
    "[áàâçéíóôú]|ê(?=[mns])|(?<=c)ê$|ã(?=[oes])|(?<=[hmnçl])ã$|õ(?=e)",
    "[àèéìòù]$",
    "[åäöé]|[åøé]|æ(?!$)",
)
OTHER_LATIN = {
    "cp1254": ("[çğıöşüâîû\u0307]",),
    "cp1250": (
        "[ąćęłńóśźż]",
        "[áčďéěíňóřšťúůýžäĺľôŕ]",
        "[áéíóöőúüű]",
        "[ăâîşţ]",
        "[čćđšž]",
    ),
}
SIGNS = re.compile("[\xa0\xad°±µ§€£©®™·×Ø–—‘’“”„«»…•´]|(?<![^\\W\\d])[¥¢½¼¾¿¡²³ºª‰†](?![¡-¿])")
UNIT_OR_ORDINAL = re.compile(r"\b(?:[cmk]?m|in|ft|s)[²³]|\b[Nn][ºª]")


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """Return the text, and the encoding that it was read in."""
    encoding = encoding or detect(data)
    return "".join(decoded_blocks(data, encoding)).lstrip("\ufeff").rstrip("\x1a\0"), encoding


def decode_markup(data: bytes, encoding: str = "", declared: str = "") -> str:
    """Return the text of HTML or XML. Exports often declare the wrong encoding for UTF-8."""
    if found := DECLARED.search(data[:4000]):
        declared = found[1].decode()
    if declared and not (encoding or marked(data) or _is_utf8(data)):
        try:
            b"<".decode(declared, "ignore")
            name = codecs.lookup(declared).name
        except (LookupError, UnicodeError):
            name = "ascii"
        encoding = "" if name == "ascii" else WIDER.get(name, name)
    return decode(data, encoding)[0]


def decoded_blocks(data: bytes, encoding: str) -> Iterator[str]:
    decoder = codecs.getincrementaldecoder(encoding)()
    for start in range(0, len(data), BLOCK):
        try:
            yield decoder.decode(data[start : start + BLOCK], start + BLOCK >= len(data))
        except UnicodeDecodeError as error:
            row = data.count(b"\n", 0, start + error.start) + 1
            name = ENCODINGS.get(encoding, encoding)
            raise BadFile(f"Row {row} is not {name} text. Save the file as UTF-8.") from None


def marked(data: bytes) -> str:
    """Return the encoding that a byte-order mark or the zeros of UTF-16 show, or ""."""
    for mark, name in MARKS:
        if data.startswith(mark):
            return name
    head = data[:4000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(len(head) / 10, 3 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def detect(data: bytes) -> str:
    if name := marked(data):
        return name
    if data[:BLOCK].rstrip(b"\0").count(0) > 1:
        raise BadFile("It is a binary file. Send CSV, text, xlsx, xls or ods.")
    if _is_utf8(data):
        return "utf-8"
    sample = _foreign_words(data)
    if name := _other_script(sample) or _latin(sample):
        return name
    raise BadFile("Its text encoding is unclear. Choose the encoding, or save the file as UTF-8.")


def _is_utf8(data: bytes) -> bool:
    """Return whether it is UTF-8, even with a few damaged bytes, which must then be refused."""
    damaged = sound = 0
    for start in range(0, len(data), BLOCK):
        block = data[start : start + BLOCK]
        if not block.isascii():
            loose = block.decode("utf-8", "replace")
            lost = loose.count("\ufffd") - block.count("\ufffd".encode())
            damaged += lost
            sound += len(loose) - len(loose.encode("ascii", "ignore")) - lost
    return not damaged or 2 * damaged < sound


def _foreign_words(data: bytes) -> bytes:
    """Return the first few thousand different words that are not ASCII."""
    words: set[bytes] = set()
    for start in range(0, len(data), BLOCK):
        block = data[start : start + BLOCK]
        if not block.isascii():
            found = re.findall(rb"[\x40-\xff]+", block)
            # A block may begin or end in the middle of a character.
            found = found[bool(start) : -1 if start + BLOCK < len(data) else None] or found
            words.update(word[:200] for word in set(found) if not word.isascii())
        if len(words) > 5000:
            break
    return b" ".join(sorted(words))


def _other_script(sample: bytes) -> str:
    # Accented Latin letters also decode as Korean, but as rare syllables that stand alone.
    korean = sample.decode("euc_kr", "replace")
    syllables = "".join(re.findall("[가-힣]{2,}", korean))
    strays = len(re.findall("[\ufffd一-鿿]", korean))
    if len(syllables) > 3 * strays and _share(syllables, KOREAN) >= 0.2:
        return "cp949"
    found = []
    for name, common in (("cp932", JAPANESE), ("gbk", CHINESE)):
        text = sample.decode(name, "replace")
        letters = "".join(re.findall("[^\0-\x7f]", text))
        if "\ufffd" not in text and len(letters) >= 4 and _share(letters, common) >= 0.4:
            found.append(name)
    cyrillic = sample.decode("cp1251", "replace").lower()
    letters = "".join(re.findall("[а-яё]{2,}", cyrillic))
    mixed = re.search("[a-z][а-я]|[а-я][a-z]|\ufffd", cyrillic)
    if len(letters) >= 15 and not mixed and _share(letters, RUSSIAN) >= 0.6:
        found.append("cp1251")
    return found[0] if len(found) == 1 else ""


def _share(letters: str, common: set[str]) -> float:
    return sum(letter in common for letter in letters) / max(len(letters), 1)


def _latin(sample: bytes) -> str:
    """Return the Latin code page under which the words are spelled as some language spells."""
    words = _words(sample, "cp1252")
    odd = [word for word in words if not any(_fits(word, language) for language in WESTERN)]
    if not odd:
        return "cp1252"
    fitting = {
        sample.decode(name, "replace"): name
        for name, languages in OTHER_LATIN.items()
        for language in languages
        if all(_fits(word, language) for word in _words(sample, name))
    }
    if len(fitting) == 1:
        return fitting.popitem()[1]
    return "cp1252" if not fitting and 10 * len(odd) <= len(words) else ""


def _words(sample: bytes, encoding: str) -> list[str]:
    text = SIGNS.sub(" ", UNIT_OR_ORDINAL.sub(" ", sample.decode(encoding, "replace")))
    return [word for word in re.split(r"[ -@\[-`{-~]", text.lower()) if not word.isascii()]


def _fits(word: str, language: str) -> bool:
    # Other scripts, read as Latin, give words of nothing but accented letters.
    return re.sub(language, "", word).isascii() and (len(word) == 1 or min(word).isascii())
