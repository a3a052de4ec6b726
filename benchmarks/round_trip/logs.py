"""A fleet's history as the tables of one layout."""

from datetime import timedelta
from random import Random

from .habits import (
    LISTS,
    TICKS,
    Layout,
    LogHabits,
    Order,
    Outcomes,
    Overhauls,
    Repeats,
    Serials,
    Sides,
    Style,
    Twist,
)
from .history import Condition, History, MeterReading, Moment, Reason, Stint
from .tables import Cell, Column, Row, Side, Table, Use
from .truth import shows_present_use
from .words import Vocabulary

AIRCRAFT, EVENT, PART, REASON = map(Column, ["aircraft", "event", "part", "reason"])
NAMES = ["Fuel pump", "Starter generator", "Hydraulic actuator"]


class LogWriter:
    def __init__(
        self, rng: Random, style: Style, habits: LogHabits, words: Vocabulary, history: History
    ) -> None:
        self.rng, self.style, self.habits, self.words = rng, style, habits, words
        self.history = history
        self.present_use = shows_present_use(style, habits)
        self.positions = habits.serials != Serials.ALL or (
            rng.random() < (0.75 if history.positions > 1 else 0.25)
        )
        self.symptoms = rng.random() < 0.12
        self.part_each_side = habits.twist == Twist.MODIFICATION or rng.random() < 0.3
        self.tso_is_tsn_at_first = rng.random() < 0.4
        # A TSO of 0 can stand for "never overhauled" only where a TSI shows that the unit flew.
        self.tso_is_zero_at_first = style.layout in LISTS and habits.tsi and rng.random() < 0.3
        self.shop_rows = (
            habits.outcomes == Outcomes.REASON
            and habits.serials == Serials.ALL
            and habits.repeats == Repeats.WRITTEN
            and rng.random() < 0.12
        )
        self.fitted_words_under = rng.choice(["", "", "date", "outcome"])
        self.dated_present = rng.random() < 0.5
        self.order_form = rng.choice(["WO-{}", "{}", "W{}/A"])
        self.ditto = rng.choice(['"', '"', "〃" if style.language == "ko" else "''"])
        oldest = max(stint.end.tsn for stint in history.stints)
        step = 500 * TICKS[style.precision]
        self.limit = (oldest // step + 1) * step
        # The readings behind the rows, by which they are sorted and split into sheets.
        self.readings: dict[int, MeterReading] = {}

    def tables(self) -> list[Table]:
        stints, code = self.history.stints, self.words.code
        removed = [stint for stint in stints if stint.reason]
        match self.style.layout:
            case Layout.EVENTS:
                sheets = {"Log": self._events()}
            case Layout.CHANGES:
                sheets = {"Log": self._changes()}
            case Layout.PERIODS:
                sheets = {"Log": [self._period(stint) for stint in stints]}
            case Layout.TWO_SHEETS:
                sheets = {
                    code("installs"): [self._install(stint, Side.ON) for stint in stints],
                    code("removals"): [self._removal(stint, Side.OFF) for stint in removed],
                }
            case _:
                sheets = {code("removals"): [self._removal(stint, Side.OFF) for stint in removed]}
        if self.style.layout == Layout.PRESENT_AGES:
            sheets[code("in service")] = [self._in_service(s) for s in stints if not s.reason]
        return [table for name, rows in sheets.items() for table in self._finished(name, rows)]

    def _events(self) -> list[Row]:
        def event(kind: str) -> Row:
            return {EVENT: self.words.code(kind)}

        stints = self.history.stints
        rows = []
        for stint in (stint for stint in stints if stint.reason):
            rows.append(self._removal(stint, more=event("remove")))
            if self.shop_rows and stint.reason == Reason.NO_FAULT:
                rows[-1][REASON] = self.words.code("unplanned")
                finding = event("inspect") | {REASON: self.words.code("no_fault")}
                rows.append(self._shop_row(stint, stint.end.reading, 3, finding))
        rows += [self._install(stint, more=event("install")) for stint in stints]
        readings = list(self.history.meter_change)
        if self.present_use:
            readings += self.history.present.values()
        for reading in readings:
            cells = {Column("date"): reading.day} | event("reading")
            rows.append(self._row(reading, cells | self._carrier(reading) | self._meters(reading)))
        if self.habits.overhauls == Overhauls.OWN_ROW:
            rows += [
                self._shop_row(stint, stint.start.reading, -3, event("overhaul"))
                for stint in stints
                if stint.condition == Condition.OVERHAULED
            ]
        return rows

    def _shop_row(self, stint: Stint, near: MeterReading, days_after: int, work: Row) -> Row:
        cells: Row = {Column("date"): near.day + timedelta(days_after), PART: stint.part}
        return self._row(near, cells | self._serial(stint) | work)

    def _changes(self) -> list[Row]:
        before = {id(stint.successor): stint for stint in self.history.stints}
        rows = []
        for new in self.history.stints:
            reading, old = new.start.reading, before.get(id(new))
            cells: Row = {Column("date"): reading.day} | self._place(new, reading)
            if self.part_each_side:
                del cells[PART]
                cells[Column("part", Side.OFF)] = old.part if old else ""
                cells[Column("part", Side.ON)] = new.part
            cells |= self._meters(reading) | self._serial(new, Side.ON)
            cells |= self._ages_at_install(new, Side.ON)
            if old:
                cells |= self._serial(old, Side.OFF) | self._ages(old.end, Side.OFF)
                cells |= self._outcome(old)
            rows.append(self._row(reading, cells, old))
        return rows

    def _period(self, stint: Stint) -> Row:
        start, end = stint.start.reading, stint.end.reading
        off_date = Column("date", Side.OFF)
        cells = self._place(stint, start) | self._serial(stint)
        cells |= {Column("date", Side.ON): start.day} | self._meters(start, Side.ON)
        cells |= self._ages_at_install(stint, Side.ON) | {off_date: ""}
        side = Side.OFF if self.habits.age_at_install else Side.NEITHER
        if stint.reason:
            cells |= {off_date: end.day} | self._meters(end, Side.OFF)
        if stint.reason or (self.present_use and not self.habits.meter):
            cells |= self._ages(stint.end, side) | self._tsi(stint)
        if self.present_use:
            cells |= self._meters(self.history.present[start.carrier], Side.PRESENT)
        if stint.reason:
            cells |= self._outcome(stint)
        elif self.fitted_words_under == "date":
            cells[off_date] = self.words.code("fitted")
        elif self.fitted_words_under == "outcome" and self.habits.outcomes == Outcomes.REASON:
            cells[REASON] = self.words.code("fitted")
        return self._row(start, cells, stint)

    def _install(self, stint: Stint, side: Side = Side.NEITHER, more: Row | None = None) -> Row:
        reading = stint.start.reading
        cells = {Column("date", side): reading.day} | (more or {}) | self._place(stint, reading)
        cells |= self._serial(stint) | self._meters(reading) | self._ages_at_install(stint)
        return self._row(reading, cells)

    def _removal(self, stint: Stint, side: Side = Side.NEITHER, more: Row | None = None) -> Row:
        reading = stint.end.reading
        cells = {Column("date", side): reading.day} | (more or {}) | self._place(stint, reading)
        cells |= self._serial(stint) | self._meters(reading) | self._tsi(stint)
        return self._row(reading, cells | self._ages(stint.end) | self._outcome(stint), stint)

    def _in_service(self, stint: Stint) -> Row:
        reading = stint.end.reading
        cells: Row = {Column("date"): reading.day} if self.dated_present else {}
        cells |= self._place(stint, reading) | self._serial(stint)
        return self._row(reading, cells | self._tsi(stint) | self._ages(stint.end), stint)

    def _carrier(self, reading: MeterReading) -> Row:
        cells: Row = {AIRCRAFT: reading.tail}
        if self.habits.twist == Twist.ENGINES:
            cells[Column("engine")] = reading.carrier
        elif self.habits.twist == Twist.NEW_REGISTRATION:
            cells[Column("msn")] = reading.carrier
        return cells

    def _place(self, stint: Stint, reading: MeterReading) -> Row:
        cells = self._carrier(reading)
        if self.positions:
            cells[Column("position")] = stint.position
        return cells | {PART: stint.part}

    def _serial(self, stint: Stint, side: Side = Side.NEITHER) -> Row:
        if self.habits.serials == Serials.NONE:
            return {}
        return {Column("serial", side): stint.unit.serial or self.words.code("unknown")}

    def _meters(self, reading: MeterReading, side: Side = Side.NEITHER) -> Row:
        if not self.habits.meter:
            return {}
        meter = "engine" if self.habits.twist == Twist.ENGINES else "meter"
        cells: Row = {Column(f"{meter} {self.style.unit}", side): Use(reading.shown)}
        if self.habits.cycles_beside:
            cells[Column(f"{meter} cycles", side)] = reading.cycles
        return cells

    def _ages(self, moment: Moment, side: Side = Side.NEITHER) -> Row:
        if not self.habits.tsn:
            return {}
        new = moment.tsn == 0 and self.habits.new_for_zero
        cells: Row = {Column(f"tsn {self.style.unit}", side): "NEW" if new else Use(moment.tsn)}
        if self.habits.overhauls == Overhauls.TSO:
            never: Cell = Use(moment.tsn) if self.tso_is_tsn_at_first else ""
            if self.tso_is_zero_at_first:
                never = Use(0)
            tso = never if moment.tso is None else Use(moment.tso)
            cells[Column(f"tso {self.style.unit}", side)] = tso
        if self.habits.cycles_beside:
            cells[Column("tsn cycles", side)] = "NEW" if new else moment.csn
        return cells

    def _ages_at_install(self, stint: Stint, side: Side = Side.NEITHER) -> Row:
        cells = self._ages(stint.start, side) if self.habits.age_at_install else {}
        if self.habits.overhauls == Overhauls.CONDITION:
            cells[Column("condition", side)] = self.words.code(stint.condition)
        return cells

    def _tsi(self, stint: Stint) -> Row:
        if not self.habits.tsi:
            return {}
        cells: Row = {Column(f"tsi {self.style.unit}"): Use(stint.end.tsn - stint.start.tsn)}
        if self.habits.cycles_beside and not self.habits.tsn:
            cells[Column("tsi cycles")] = stint.end.csn - stint.start.csn
        return cells

    def _outcome(self, stint: Stint) -> Row:
        code, reason = self.words.code, stint.reason
        assert reason
        if self.habits.outcomes == Outcomes.REASON:
            symptom = self.symptoms and reason == Reason.FAILURE
            return {REASON: self.words.any_code("symptom") if symptom else code(reason)}
        planned = reason == Reason.SCHEDULED
        cells: Row = {Column("type"): code("planned" if planned else "unplanned")}
        if self.habits.outcomes == Outcomes.TYPE_AND_FINDING:
            finding = code("confirmed" if reason == Reason.FAILURE else "no_fault")
            cells[Column("finding")] = "" if planned else finding
        return cells

    def _row(self, reading: MeterReading, cells: Row, aged: Stint | None = None) -> Row:
        """Return the cells with the harmless columns added. `aged` is the stint that they end."""
        rng = self.rng
        part = str(cells.get(PART, cells.get(Column("part", Side.ON), "")))
        kind = sum(part[:6].encode()) % 3
        extras: dict[str, Cell] = {
            "order": self.order_form.format(rng.randint(100_000, 999_999)),
            "mechanic": rng.choice(["J. Kim", "M. Ortiz", "P. Weber", "A. Shah"]),
            "station": rng.choice(["ICN", "GMP", "PUS", "NRT"]),
            "cost": rng.randint(8, 400) * 25 if part else "",
            "remarks": self.words.any_code("remark") if rng.random() < 0.3 else "",
            "entered": reading.day + timedelta(rng.randint(0, 5)),
            "name": NAMES[kind] if part else "",
            "ata": (28, 24, 29)[kind] if part else "",
            "line": 0,
        }
        cells |= {Column(key): extras[key] for key in self.habits.extras if key in extras}
        if "remaining" in self.habits.extras and aged and aged.reason:
            cells[Column(f"remaining {self.style.unit}")] = Use(self.limit - aged.end.tsn)
        self.readings[id(cells)] = reading
        return cells

    def _finished(self, name: str, rows: list[Row]) -> list[Table]:
        """Return the rows in the operator's order, on one sheet or one for each aircraft."""
        rows = self._ordered(rows)
        if self.habits.void_rows:
            rows = self._with_void_rows(rows)
        columns = self._columns(rows)
        tables = [Table(name, columns, rows)]
        if self.style.sheet_per_aircraft:
            if self.rng.random() < 0.7:
                columns.remove(AIRCRAFT)
            tails = sorted({self.readings[id(row)].tail for row in rows})
            tables = [
                Table(tail, columns, [row for row in rows if self.readings[id(row)].tail == tail])
                for tail in tails
            ]
        for table in tables:
            for number, row in enumerate(table.rows, 1):
                row[Column("line")] = number
            self._shorten_repeats(table.rows)
        return tables

    def _ordered(self, rows: list[Row]) -> list[Row]:
        # As text, dates sort by year, month and day.
        rows.sort(key=lambda row: str(row.get(Column("date"), self.readings[id(row)].day)))
        if self.habits.order == Order.NEWEST_FIRST:
            rows.reverse()
        elif self.habits.order == Order.BY_AIRCRAFT:
            rows.sort(key=lambda row: self.readings[id(row)].carrier)
        elif self.habits.order == Order.SHUFFLED:
            self.rng.shuffle(rows)
        return rows

    def _with_void_rows(self, rows: list[Row]) -> list[Row]:
        """Return the rows, a few of them after a cancelled first try with the serial mistyped."""
        status, result = Column("record"), []
        mistyped = self.rng.sample(range(len(rows)), min(len(rows), self.rng.randint(1, 3)))
        for number, row in enumerate(rows):
            if number in mistyped:
                void = {c: f"{v}7" if c.key == "serial" else v for c, v in row.items()}
                void[status] = self.words.code("void")
                self.readings[id(void)] = self.readings[id(row)]
                result.append(void)
            row[status] = self.words.code("valid")
            result.append(row)
        return result

    def _columns(self, rows: list[Row]) -> list[Column]:
        fullest_first = sorted(rows, key=len, reverse=True)
        columns = list(dict.fromkeys(column for row in fullest_first for column in row))
        blocks: dict[object, list[Column]] = {}
        for column in columns:
            sided = column.side in (Side.ON, Side.OFF)
            blocks.setdefault(column.side if sided else column, []).append(column)
        order = list(blocks.values())
        shuffled = self.rng.random() < 0.35
        if shuffled:
            self.rng.shuffle(order)
        columns = [column for block in order for column in block]
        free = self.style.sides == Sides.IN_WORDS or self.style.layout in LISTS
        if shuffled and free and self.rng.random() < 0.4:
            self.rng.shuffle(columns)
        return sorted(columns, key=lambda column: column.key != "line")

    def _shorten_repeats(self, rows: list[Row]) -> None:
        if self.habits.repeats == Repeats.WRITTEN:
            return
        ditto = self.habits.repeats == Repeats.DITTO
        # In a log of events a blank part number has a meaning of its own: a meter reading.
        with_part = ditto or self.style.layout != Layout.EVENTS
        for column in [AIRCRAFT, PART] if with_part and self.rng.random() < 0.5 else [AIRCRAFT]:
            above = None
            for row in rows:
                value = row.get(column)
                if value and value == above:
                    row[column] = self.ditto if ditto else ""
                above = value
