"""What stands in a cell in place of a value: errors, ditto marks and words for "not known"."""

from __future__ import annotations

import re
import unicodedata

# What a formula shows if its workbook was saved without being calculated.
NO_RESULT = "#FORMULA!"
# What stands for a value that is struck through.
STRUCK_OUT = "#STRUCK OUT!"
# Excel translates its errors (#WERT!, #¡VALOR!, #ЗНАЧ!), and shows #### in a narrow column.
ERROR = re.compile(
    r"#[¡¿]?[^\W\d][\w/. ]{1,20}[!?]|#{3,}|Err:\d{3}"
    r"|#(?:N/?A|N/D|NV|N/B|Н/Д|YOK|SAKNAS|I/T|PUUTTUU"
    r"|HIÁNYZIK|NENÍ_K_DISPOZICI|GETTING_DATA|ERROR)",
    re.IGNORECASE,
)
DITTO = re.compile(
    r"""[-–— ]*(?:["“”„″〃»«]{1,2}|['’‘`´,] ?['’‘`´,]|" ")[-–— ]*"""
    r"|[-–—] ?(?://|\|\||ii|do) ?[-–—]|//|\^+|↑|\(?(?:"
    r"ditto|dito|dto|do|[ií]dem|ibid|same|(?:same )?as (?:above|before|previous)|see above|s/a/a"
    r"|desgl|dgl|wie oben|s\. ?o|siehe oben|igual|lo mismo|o mesmo|come sopra|comme ci-dessus"
    r"|j\.? ?w|jak wyżej|aynı|то же|상동|위와 ?(?:같음|동일)|同上|仝"
    r")\.?\)?",
    re.IGNORECASE,
)
# These are compared without case, accents, spaces or punctuation.
UNKNOWN_WORDS = """
    unk, unkn, ukn, unknown, not known, nk, nsn, na, nan, nil, none, null, no, ns, nosn, blank
    tbd, tba, tbc, missing, illegible, unreadable, not legible, unidentified, unmarked, various
    not available, not avail, not applicable, not recorded, not given, not tracked, no record
    no data, no plate, no data plate, no tag, no number, not serialized, not serialised
    non serialized, non serialised, unserialized, unserialised, nonser, without, pending
    unbekannt, unbek, ohne, keine, kein, k.A., o.Nr., unleserlich, nicht bekannt, entfällt
    inconnu, inconnue, sans, néant, aucun, illisible, non renseigné, n.c., n.d.
    desconocido, desconocida, sin, ninguno, ilegible, s/d, sin datos, no aplica, no consta
    desconhecido, sem, nenhum, ilegível, sconosciuto, ignoto, senza, nessuno, illeggibile
    onbekend, geen, n.v.t., okänd, ukjent, ukendt, saknas, tuntematon, nieznany, brak, b/n
    neznámé, bilinmiyor, yok, belirsiz, нет, б/н, н/д, неизвестно, неизвестен, без номера
    미상, 불명, 없음, 모름, 미확인, 해당없음, 확인불가, 식별불가, 무번호
    不明, 不詳, なし, 無し, 無, 无, 未知, 不详
"""
# "No S/N" and "S/N unknown" are one of those words beside a word for the serial.
SERIAL_WORDS = """
    serial number, serial no, serial, ser no, s/n, seriennummer, nr, numéro de série, numéro
    número de serie, serie, matricola, 일련번호, 번호, 番号, 序列号
"""


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _words(listed: str) -> set[str]:
    return {_letters(word) for word in re.split(r"[,\n]", listed)}


PLACEHOLDERS = {
    phrase
    for unknown in _words(UNKNOWN_WORDS)
    for serial in _words(SERIAL_WORDS)
    for phrase in (unknown + serial, serial + unknown)
}


def error_text(shown: str) -> str:
    """Return the text for a cell that its workbook marks as an error."""
    return shown if ERROR.fullmatch(shown) else "#ERROR!"


def is_placeholder(serial: str) -> bool:
    """Return whether text only says that a serial is not known, as UNK, ? and 0000 do."""
    if serial[-1:].isdigit():
        return len(serial) > 2 and not serial.strip("0-")
    letters = _letters(serial)
    return letters in PLACEHOLDERS or (len(letters) > 1 and not letters.strip("x"))
