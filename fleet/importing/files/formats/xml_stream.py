"""XML as a stream of elements, with no entity expanded and nothing fetched."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import IO
from xml.parsers import expat

from ...problems import BadFile

BLOCK = 2**22
MAX_DEPTH = 200


def blocks(stream: IO[bytes]) -> Iterator[bytes]:
    while block := stream.read(BLOCK):
        yield block


@lru_cache(1000)
def local(name: str) -> str:
    """Return a tag's or attribute's name without its prefix."""
    return name.rpartition(":")[2]


def positive(written: str | int) -> int:
    if int(written) < 1:
        raise ValueError(f"a position or repeat of {written}")
    return int(written)


class XmlReader:
    """A subclass is told of each element and text. Tags come without their prefixes."""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        pass

    def end(self, tag: str) -> None:
        pass

    def text(self, text: str) -> None:
        pass

    def read(self, source: Iterable[bytes] | Iterable[str]) -> None:
        self._depth = 0
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse_definitions
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text
        size = 0
        for block in source:
            parser.Parse(block)
            size += len(block)
            if size - parser.CurrentByteIndex > 4 * BLOCK:
                raise ValueError("a tag has no end")
        parser.Parse(b"", True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise ValueError("its XML is nested too deeply")
        self.start(local(tag), attributes)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self.end(local(tag))

    def _refuse_definitions(self, *_: object) -> None:
        raise BadFile("Its XML has a DOCTYPE, which is never read. Save it as xlsx or CSV.")
