import pytest

from fleet.importing.files.encodings import decode
from fleet.importing.problems import BadFile

TEXTS = {
    "cp1252": [
        "Durée,État,pièce déposée,arrêt,contrôle,N° série",
        "Größe,Prüfung,Ausfälle",
        "Daño,avería,Nº,posición,20 °C",
        "remoção,peça,inspeções,São",
    ],
    "cp1254": ["Süre,Arıza,Söküm,değişim,aşınma"],
    "cp1250": ["Część,zużycie,pęknięcie,usunięto", "Počet,příčina,výměna"],
    "cp1251": ["Наработка,Состояние,отказ,исправен"],
    "cp932": ["運転時間,状態,故障,打切り"],
    "gbk": ["运行时间,部件状态,故障,正常"],
    "cp949": ["작동시간,상태,고장,정상"],
    "cp1253": ["Ώρες,Κατάσταση,βλάβη,λειτουργία"],
    "cp950": ["運轉時間,狀態,故障,正常"],
    "koi8-r": ["Наработка,Состояние,отказ,исправен"],
}
CASES = [(name, text) for name, texts in TEXTS.items() for text in texts]


@pytest.mark.parametrize(("name", "text"), CASES[:-3])
def test_a_legacy_encoding_is_told_from_its_words(name, text):
    assert decode(text.encode(name)) == (text, name)


@pytest.mark.parametrize(("name", "text"), CASES)
def test_a_lone_word_is_read_rightly_or_refused(name, text):
    for word in [text, *text.split(",")]:
        try:
            assert decode(f"hours,mode\n5,{word}".encode(name))[0] == f"hours,mode\n5,{word}"
        except BadFile as error:
            assert "encoding is unclear" in str(error)
