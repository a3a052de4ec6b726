import io
import zipfile
from datetime import date, datetime, timedelta

import openpyxl
import pytest
import xlsxwriter
import xlwt

from fleet.importing.files.placeholders import NO_RESULT
from fleet.importing.files.sheets import read_sheets
from fleet.importing.problems import BadFile
from tests.helpers import workbook

DAY, HOURS = datetime(2021, 1, 14), timedelta(hours=1000.5)
# Every format holds this sheet, and a hidden one after it.
ROWS = [["Date", "Off", ""], ["Date", "S/N", "TSN"], ["", "", ""], [DAY, "#N/A", HOURS]]
MERGED = ((0, 0, 1, 0), (0, 1, 0, 2))


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def rewritten(data, old, new):
    archive = zipfile.ZipFile(io.BytesIO(data))
    return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def xlsx():
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append([cell or None for cell in row])
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("B1:C1")
    book.create_sheet("Old").sheet_state = "hidden"
    return saved(book)


def xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Log")
    sheet.write_merge(0, 1, 0, 0, "Date")
    sheet.write_merge(0, 0, 1, 2, "Off")
    sheet.write(1, 1, "S/N")
    sheet.write(1, 2, "TSN")
    sheet.write(3, 0, DAY, xlwt.easyxf(num_format_str="dd/mm/yyyy"))
    sheet.row(3).set_cell_error(1, 0x2A)
    sheet.write(3, 2, 1000.5 / 24, xlwt.easyxf(num_format_str="[h]:mm"))
    book.add_sheet("Old").visibility = 1
    return saved(book)


def ods(rows):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style")
    )
    content = f"""<office:document-content {spaces}>
      <style:style style:name="h"><style:table-properties table:display="false"/></style:style>
      <table:table table:name="Log">{rows}</table:table>
      <table:table table:name="Old" table:style-name="h"/></office:document-content>"""
    return zipped({"content.xml": content})


ODS_ROWS = """<table:table-row>
  <table:table-cell table:number-rows-spanned="2"><text:p>Date</text:p></table:table-cell>
  <table:table-cell table:number-columns-spanned="2"><text:p>Off</text:p></table:table-cell>
  </table:table-row><table:table-row><table:covered-table-cell/>
  <table:table-cell><office:annotation><text:p>Note</text:p></office:annotation>
  <text:p>S/N</text:p></table:table-cell><table:table-cell><text:p>TSN</text:p></table:table-cell>
  <table:table-cell table:number-columns-repeated="16000"/></table:table-row><table:table-row/>
  <table:table-row><table:table-cell office:value-type="date" office:date-value="2021-01-14"/>
  <table:table-cell table:formula="of:=NA()" office:value-type="float" office:value="0">
  <text:p>#N/A</text:p></table:table-cell>
  <table:table-cell office:value-type="time" office:time-value="PT1000H30M00S"/></table:table-row>
  <table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>"""
XML = b"""<?xml version="1.0"?><Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
  <Styles><Style ss:ID="t"><NumberFormat ss:Format="[h]:mm"/></Style></Styles>
  <Worksheet ss:Name="Log"><Table><Row><Cell ss:MergeDown="1"><Data>Date</Data></Cell>
  <Cell ss:MergeAcross="1"><Data><B>Off</B></Data><Comment><Data>Note</Data></Comment></Cell></Row>
  <Row><Cell ss:Index="2"><Data>S/N</Data></Cell><Cell><Data>TSN</Data></Cell></Row>
  <Row ss:Index="4"><Cell><Data ss:Type="DateTime">2021-01-14T00:00:00.000</Data></Cell>
  <Cell><Data ss:Type="Error">#N/A</Data></Cell>
  <Cell ss:StyleID="t"><Data ss:Type="DateTime">1900-02-10T16:30:00.000</Data></Cell></Row>
  </Table></Worksheet><Worksheet ss:Name="Old">
  <WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions></Worksheet></Workbook>"""
PAGE = """<html><meta charset="windows-1254"><style>td {}</style><table><caption>Log</caption>
  <tr><th rowspan=2>Date<th colspan="2">Off<tr><th>S/N<th>Arıza<br>türü
  <tr><td>2021-01-14</td><td>A&amp;1</td><td>&nbsp;</td></tr></table>
  <table><tr><td>x</td></tr></table></html>""".encode("cp1254")
ARCHIVED = (
    b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n'
    b"--b\nContent-Type: text/html\n\n" + PAGE + b"\n--b--\n"
)


@pytest.mark.parametrize("data", [xlsx(), xls(), ods(ODS_ROWS), XML], ids=range(4))
def test_every_workbook_keeps_errors_dates_merged_cells_and_hidden_sheets(data):
    log, old = read_sheets(data)
    rows = [[DAY if cell == date(2021, 1, 14) else cell for cell in row] for row in log.rows()]
    assert (rows, log.merged) == (ROWS, MERGED)
    assert (log.hidden, old.hidden) == (False, True)


@pytest.mark.parametrize("data", [PAGE, ARCHIVED], ids=["html", "mhtml"])
def test_each_table_of_a_web_page_is_a_sheet(data):
    log, other = read_sheets(data)
    assert log.head == [ROWS[0], ["Date", "S/N", "Arıza türü"], ["2021-01-14", "A&1", ""]]
    assert (log.name, log.merged, other.name) == ("Log", MERGED, "Table 2")


def test_a_formula_that_was_never_calculated_is_not_a_blank_or_a_zero():
    book = openpyxl.Workbook()
    book.active.append([1, "=A1+1"])
    book.active.append(["=A1+2"])
    assert read_sheets(saved(book))[0].head == [[1, NO_RESULT], [NO_RESULT, ""]]
    for results, row in (([0, 0], [NO_RESULT] * 2), ([0, 2], [0, 2])):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file) as written:
            sheet = written.add_worksheet()
            for column, result in enumerate(results):
                sheet.write_formula(0, column, "=1+1", None, result)
        assert read_sheets(file.getvalue())[0].head == [row]


def test_a_zip_gives_a_sheet_for_each_member():
    members = {"a/log.csv": "h\n1", "b/log.csv": "h\n2", "__MACOSX/._log.csv": b"\0\0\5"}
    sheets = read_sheets(zipped(members | {"more.xlsx": workbook(One=[["h"], [3]])}))
    assert {s.name: s.head[1] for s in sheets} == {"log": ["1"], "log (2)": ["2"], "more": [3]}


def repeated(rows, columns):
    return ods(
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}"><text:p>x</text:p></table:table-cell>'
        "</table:table-row>"
    )


def with_row(row):
    return rewritten(workbook(Log=[["h"]]), b"</sheetData>", row + b"</sheetData>")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (with_row(b'<row r="999999"><c r="Z999999"><v>1</v></c></row>'), "row 999,999 and column"),
        (with_row(b"<row r='999999'><c r='XFD999999'><v>1</v></c></row>"), "past column 256"),
        (repeated(10**9, 1), "2,500,000 rows"),
        (repeated(1, 10**9), "past column 256"),
        (repeated(10**6, 200), "cells"),
        (XML.replace(b'Index="4"', b'Index="999999999"'), "rows"),
        (XML.replace(b"<Workbook", b'<!DOCTYPE w [<!ENTITY a "b">]><Workbook'), "DOCTYPE"),
        (XML[:-100], "damaged"),
        (xls()[:1500], "damaged"),
        (b"<table><tr><td colspan=999999>a<td>b</table>", "past column 256"),
        (b"<table><tr><td>12", "middle of a table"),
        (b"<table><tr><td>1</table>" * 501, "500 sheets"),
        (b"<html><p>Sign in</p></html>", "no table"),
        (zipped({"log.csv": "h\n1", "scan.pdf": "%PDF-1.7"}), "scan.pdf.*PDF"),
        (zipped({"inner.zip": zipped({"log.csv": "h\n1"})}), "inside a zip"),
    ],
    ids=range(15),
)
def test_what_cannot_be_read_is_refused_with_the_cause(data, message):
    with pytest.raises(BadFile, match=message):
        read_sheets(data)
