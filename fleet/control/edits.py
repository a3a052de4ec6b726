"""An edit that can be tried, stored and made again."""

from __future__ import annotations

import json
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from django.core.serializers.json import DjangoJSONEncoder
from django.utils.module_loading import import_string

from relweb.core.models import User

from .registers import EDITS


@dataclass(frozen=True)
class Scope:
    """The ids of the parts, and of the aircraft with their control points, that an edit touches."""

    parts: frozenset[int] = frozenset()
    aircraft: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Edit(ABC):
    """`pieces` is plain JSON. Each piece makes sense without the others."""

    KIND: ClassVar[str]

    target: int | None
    pieces: list[Any]

    @abstractmethod
    def subject(self) -> tuple[str, str]:
        """Return the name of what is edited, and the address of its page."""

    @abstractmethod
    def scope(self) -> Scope:
        """Return all that the edit could affect."""

    @abstractmethod
    def basis(self) -> Any:
        """Return, as JSON, the stored values that the edit would replace."""

    @abstractmethod
    def asked(self) -> list[str]:
        """Return a line for each value that the edit sets."""

    @abstractmethod
    def apply(self, user: User | None, reason: str) -> None:
        """Check, store and audit the edit. Only the gate calls this."""


def edit_of(kind: str, target: int | None, pieces: list[Any]) -> Edit:
    edit: Edit = import_string(EDITS[kind])(target, pieces)
    return edit


def as_json(value: Any) -> Any:
    """Return a value as the database would give it back, so that the two compare equal."""
    return json.loads(json.dumps(value, cls=DjangoJSONEncoder))
