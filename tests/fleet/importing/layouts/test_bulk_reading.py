"""Reading many rows at once gives just what reading them one by one does."""

import random
from dataclasses import fields, replace

import pytest

from analysis.studies.rows import from_table, to_lives
from analysis.studies.table_lives import lives_of_table
from fleet.importing import one_table
from fleet.importing.files.blocks import Block
from fleet.importing.files.sheets import read_sheets
from fleet.importing.layouts import data_rows
from fleet.importing.notes import reading_notes
from fleet.importing.problems import BadFile
from relweb.core.errors import Refused
from tests.fleet.importing.life_tables import LAYOUTS, reading

ODD_FIGURES = [
    *("", "0", "-0", "-3", "12+", "5.", ".5", "1e2", "1E+3", "1e400", "1e15", "9e14", "+7", "1_0"),
    *(
        "1,5",
        "1.5",
        "1,234.5",
        "1.234",
        "inf",
        "nan",
        "N/A",
        "-",
        "12 h",
        "10:30",
        "1000+30",
        "１２",
    ),
    *("#REF!", "ditto", "1.2.3", "e", " 8", "8 ", '"9"', '"4\n"', "Total", "999999", "-1", "2.5"),
]
ODD_WORDS = ["", "N/A", "ditto", "#REF!", "?", "none", "0", "WEAR", "Wear.", "suspended", "found"]
ODD_NAMES = ["", "UNK", "000", "12.0", "1.2E+11", "'007", "ditto", "#N/A", "9" * 101, "Total 1"]
ODD_LINES = ["", " ", "Total{0}55", "# A note", "-----", "7", "1{0}" * 9 + "1", "{1}", "{0}{0}"]
COLUMNS = [
    ("age",),
    ("age", "state"),
    ("age", "failed"),
    ("age", "finding"),
    ("age", "mode"),
    ("serial", "age", "state"),
    ("age", "state", "count", "entry"),
    ("age", "state", "mode", "group"),
    ("lower", "upper"),
    ("lower", "upper", "mode", "count"),
    ("lower", "upper", "state", "entry"),
    ("lower", "upper", "finding"),
    ("upper", "state"),
    ("age", "failures", "survivors"),
]
FIELDS = {"failed": "state", "finding": "state"}


def random_cell(rng, name, age, mark, oddness):
    figure = {
        "age": age,
        "lower": rng.choice([age, age, 0]),
        "upper": rng.choice([age, 2 * age, 2 * age, ""]),
        "entry": rng.choice([0, "", age / 2, age / 2, age, age + 1]),
    }
    words = {
        "state": ["F", "S", "failure"],
        "failed": "01",
        "finding": ["cracked", "clear"],
        "mode": ["wear", "crack", ""],
        "group": ["north", "south"],
    }
    if name in figure:
        usual, odd = str(figure[name]).replace(".", mark), ODD_FIGURES
    elif name in words:
        usual, odd = rng.choice(words[name]), ODD_WORDS
    elif name == "serial":
        usual, odd = f"SN-{rng.randrange(999)}", ODD_NAMES
    else:
        usual, odd = str(rng.randrange(4)), [odd for odd in ODD_FIGURES if odd != "999999"]
    return rng.choice(odd) if rng.random() < oddness else usual


def random_table(rng, names):
    gap, mark = rng.choice([",.", ",.", ";,", "\t.", (", ", ".")])
    oddness, decimals = rng.choice([0, 0.02, 0.1]), rng.choice([None, 1, 3, 9])
    lines = [gap.join(names)]
    for _ in range(60):
        age = round(rng.uniform(0, 300), decimals)
        lines.append(gap.join(random_cell(rng, name, age, mark, oddness) for name in names))
        if rng.random() < oddness:
            lines.append(rng.choice(ODD_LINES).format(gap, lines[0]))
    end = rng.choice(["\n", "\n", "\r\n", "\r"])
    return (end.join(lines) + rng.choice(["", end])).encode()


def outcome(data, names, answers, in_bulk):
    columns = {FIELDS.get(name, name): name for name in names}
    try:
        found, sheet, mapping = one_table.read_table(
            data, LAYOUTS["lives"], columns=columns, answers=answers, in_bulk=in_bulk
        )
        lives = lives_of_table(found) if in_bulk else to_lives(from_table(found))
    except Refused as error:
        return str(error), 0
    told = [found.total, found.problems, found.notices, found.skipped, found.questions]
    told += [reading_notes(found, sheet, mapping), found.conventions]
    told += [(column.unit, column.codes) for column in found.columns]
    columns = [getattr(lives, field.name).tolist() for field in fields(lives)]
    return (told, columns), sum(len(part.rows) for part in found.plain)


@pytest.mark.parametrize("names", COLUMNS, ids="-".join)
def test_a_table_read_in_bulk_is_the_table_read_row_by_row(names, monkeypatch, tables=12):
    rng, plain = random.Random(" ".join(names)), 0
    monkeypatch.setattr(data_rows, "CHUNK", 7)
    for _ in range(tables):
        data = random_table(rng, names)
        answers = rng.choice(
            [{}, {}, {"state:": "survivor"}, {"blank:entry": "above"}, {"failed_when": "any_time"}]
        )
        in_bulk, count = outcome(data, names, answers, True)
        plain += count
        with monkeypatch.context() as slow:
            slow.setattr(data_rows, "_surely_data", lambda *_: False)
            slow.setattr(
                one_table,
                "read_sheets",
                lambda *given: [replace(sheet, text=None) for sheet in read_sheets(*given)],
            )
            assert in_bulk == outcome(data, names, answers, False)[0], data
    assert plain > 100 or "failures" in names


def test_blocks_hold_the_rows_that_the_csv_reader_finds():
    rng = random.Random(1)
    pieces = ["a", "1", "", " b", "c ", "\t", '"d,e"', '"f\ng"', "\x0b", "é", ","]
    for _ in range(300):
        odd = rng.choice([4, 6, len(pieces)])
        rows = [",".join(rng.choices(pieces[:odd], k=2)) for _ in range(12)]
        rows.insert(rng.randrange(12), rng.choice(["", "x", "x,y,z", "x,y"]))
        ends = rng.choice([["\n"], ["\r\n"], ["\n", "\r", "\r\n"]])
        (sheet,) = read_sheets(b"sep=,\n" + "".join(r + rng.choice(ends) for r in rows).encode())
        skip, found = rng.randrange(3), []
        for block in sheet.blocks(skip, rng.randint(1, 6)):
            size = len(block.numbers)
            cells = map(block.row, range(size)) if isinstance(block, Block) else block.rows
            found += zip(block.numbers, cells, strict=True)
        assert found == list(enumerate(sheet.rows(), 1))[skip:]


def test_bad_cells_far_down_get_their_row_and_cause():
    rows = ["serial,age,state", *(f"A{n},{n}.5,{'FS'[n % 2]}" for n in range(45_000))]
    rows[24_999], rows[43_999], rows[44_999] = "A1,-4,F", "#REF!,4,F", "A1,12o,S"
    found = reading("\n".join(rows), in_bulk=True)
    assert [(problem.row, problem.cause) for problem in found.problems] == [
        (25_000, "Negative age"),
        (44_000, "A cell holds a spreadsheet error"),
        (45_000, "Not a number"),
    ]
    assert len(lives_of_table(found)) == 44_997


def test_an_open_quotation_mark_far_down_gets_its_row(monkeypatch):
    monkeypatch.setattr(data_rows, "CHUNK", 100)
    rows = ["age,state", *["5,F", "6,S"] * 15_000, '"7,F', "8,F"]
    with pytest.raises(BadFile, match="Row 30002 has a quotation mark"):
        reading("\n".join(rows), in_bulk=True)
