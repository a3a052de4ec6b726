"""Errors that are meant for the person who caused them."""


class Refused(Exception):
    """A rule or a fault in the input stops the action. The message says which, and what to do."""
