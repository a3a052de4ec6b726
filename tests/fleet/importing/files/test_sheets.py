import io
import zipfile
from math import inf

import pytest
import xlwt
from odf import opendocument, table, text

from fleet.importing.problems import BadFile
from tests.fleet.importing.life_tables import lives, reading
from tests.helpers import workbook

PLAIN = [(0, 1200.5, 1200.5, 1), (0, 300, inf, 1)]
ROWS = [["Pump lives"], [], ["Age (h)", "State"], [1200.5, "F"], [300, "S"]]


def xls():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Lives")
    for i, row in enumerate(ROWS):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    book.save(file)
    return file.getvalue()


def ods():
    book, sheet, file = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="Lives"),
        io.BytesIO(),
    )
    for cells in ROWS:
        row = table.TableRow()
        for value in cells or [""]:
            kind = (
                {"valuetype": "string"}
                if isinstance(value, str)
                else {"valuetype": "float", "value": value}
            )
            cell = table.TableCell(**kind)
            cell.addElement(text.P(text=str(value)))
            row.addElement(cell)
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.write(file)
    return file.getvalue()


FORMS = {
    "plain": "hours,state\n1200.5,F\n300,S",
    "European": "Hours;State\r\n1.200,5;failed\r\n300;suspended\r\n;\r\nTotal;2\r\n",
    "hinted": "sep=|\nhours|state\n1200:30|F\n300|S",
    "titled": 'Pumps, 2020\n\nNo,Run time [h],Status\n1,"1,200.5",1\n2,300,0\n\nSource: depot',
    "censored flag": "time,censored\n1200.5,0\n300,1",
    "censored words": "time,Suspended?\n1200.5,no\n300,YES",
    "marks": "Operating hours\n1,200.5\n300 +",
    "no header": "1200.5\n300+",
    "no header, states": "1200.5 F\n300 S",
    "ragged": "\tMiles\tMode\t\tEvent\n\t1200.5\tWear\t\tFailure\n\t300\tCensored\tCensored",
    "aligned": "Life in hours    State\n   1200.5        F\n      300        S",
    "modes only": "Kilocycles\tMode\n1200.5\tWearout\n300\tSuspended",
    "unknown headers": "Laufzeit,Zustand\n1200.5,F\n300,S",
    "units in cells": "age,state\n1200.5 h,F\n300 h,S",
    "units row": "age,state\n(h),\n1200.5,F\n300,S",
    "old Mac": "hours,state\r1200.5,F\r300,S",
    "UTF-16": "hours\tstate\n1200.5\tF\n300\tS".encode("utf-16"),
    "UTF-16 unmarked": "hours\tstate\n1200.5\tF\n300\tS".encode("utf-16-be"),
    "Korean": "작동시간,상태\n1200.5,고장\n300,정상".encode("cp949"),
    "Western": "hours;state;mode\n1200,5;F;déchiré\n300;S;".encode("cp1252"),
    "xlsx": workbook(Notes=[["Read me"]], Lives=ROWS),
    "xls": xls(),
    "ods": ods(),
}


def far_off_cell():
    source, target = zipfile.ZipFile(io.BytesIO(workbook(Lives=ROWS))), io.BytesIO()
    far = b'<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>'
    with zipfile.ZipFile(target, "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b"</sheetData>", far))
    return target.getvalue()


@pytest.mark.parametrize("form", FORMS)
def test_the_same_lives_are_read_from_every_form(form):
    assert lives(FORMS[form]) == PLAIN


def test_accented_and_korean_text_survives():
    assert reading(FORMS["Western"]).records[0].mode == "déchiré"
    assert reading("hours,mode\n5,마모".encode("cp949")).records[0].mode == "마모"


def test_a_workbooks_rows_keep_their_numbers_below_a_margin():
    rows = [[], [], [None, "hours"], [None, 5], [None, -1]]
    assert reading(workbook(Lives=rows)).problems[0].row == 5


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"hours,state\n", "no rows"),
        (b"name,colour\nx,red", "No column holds the age"),
        (b'hours,mode\n5,"wear\n6,leak\n7,leak', "Row 2 .* quotation mark"),
        (b"hours,mode\n5," + b"x" * 10_001, "Row 2 .* 10,000 characters"),
        (b"hours\n" + b"1\n" * 2_502_000, "more than 2,500,000 rows"),
        (b"hours" + b",x" * 300 + b"\n5" + b",1" * 300, "256 columns"),
        ("hours,mode\n5,Износ".encode("cp1251"), "encoding is unclear"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "binary"),
        (workbook(Lives=ROWS)[:-200], "damaged"),
        (workbook(A=ROWS, B=ROWS), "Several sheets"),
        (far_off_cell(), "past column 256"),
    ],
    ids=range(13),
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(content, message):
    with pytest.raises(BadFile, match=message):
        reading(content)


def test_a_workbook_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr("fleet.importing.files.limits.MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(BadFile, match="unpacks"):
        reading(workbook(Lives=ROWS))
