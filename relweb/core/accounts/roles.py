"""The roles that an account can have. One with none can only read."""

from enum import StrEnum


class Role(StrEnum):
    PLANNER = "planner"
    REVIEWER = "reviewer"
    ADMIN = "admin"
