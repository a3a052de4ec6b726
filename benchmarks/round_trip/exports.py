"""The export that a seed stands for: a file, and what it says."""

from collections import Counter
from dataclasses import asdict, dataclass
from random import Random

from .files import FileWriter
from .habits import Layout, Style, draw_log_habits, draw_style
from .history import Simulation
from .life_tables import LifeTableWriter
from .logs import LogWriter
from .tables import Headings
from .truth import Life, lives_of
from .words import Vocabulary


@dataclass
class Export:
    seed: int
    name: str
    data: bytes
    style: Style
    habits: dict[str, object]
    lives: Counter[Life]
    parts: set[str]
    serials: set[str]
    # None if the file cannot tell: it counts cycles, and every header that said so is gone.
    unit: str | None
    as_text: str


def make_export(seed: int) -> Export:
    rng = Random(seed)
    style = draw_style(rng)
    words = Vocabulary(rng, style.language)
    stints = []
    if style.layout == Layout.LIFE_TABLE:
        writer = LifeTableWriter(rng, style, words)
        tables, lives = [writer.table()], writer.lives
        habits: dict[str, object] = {"form": writer.form, "coding": writer.coding}
    else:
        log_habits = draw_log_habits(rng, style)
        history = Simulation(rng, style, log_habits).run()
        tables = LogWriter(rng, style, log_habits, words, history).tables()
        lives, habits = lives_of(history, style, log_habits), asdict(log_habits)
        stints = [s for s in history.stints if s.reason or style.layout != Layout.REMOVALS]
    headings, files = Headings(rng, style, words, tables), FileWriter(rng, style)
    sheets = [headings.sheet(table) for table in tables]
    name, data = files.write(sheets)
    lines = []
    for sheet in sheets:
        lines += [f"[{sheet.name}]", *(" | ".join(map(files.text, row)) for row in sheet.rows)]
    meanings = {word: f"{column.key} ({column.side})" for column, word in headings.invented.items()}
    return Export(
        seed=seed,
        name=name,
        data=data,
        style=style,
        habits=asdict(style) | habits | {"invented": meanings},
        lives=lives,
        parts={stint.part for stint in stints},
        serials={stint.unit.serial for stint in stints},
        unit=style.unit if style.unit == "hours" or headings.names_unit else None,
        as_text="\n".join(lines),
    )
