"""Errors and warnings, with options named as Python's keywords."""
import re
from collections.abc import Iterator
from contextlib import contextmanager

from . import _core

_KEYS = {option["name"]: option["key"] for task in _core.tasks() for option in task["options"]}


class InputError(ValueError):
    """A file or a setting cannot be used as it is."""


class ArgumentError(InputError, TypeError):
    """A keyword is unknown, or its value has the wrong type."""


class DsfsWarning(UserWarning):
    """A reason to doubt a result. Its `code` is stable; its message may change."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


def with_keywords(message: str) -> str:
    return re.sub(r"(?<![\w/'-])--[a-z][a-z-]*", lambda found: str(_KEYS.get(found[0], found[0])), message)


@contextmanager
def as_input_errors() -> Iterator[None]:
    try:
        yield
    except _core.BadInput as error:
        raise InputError(with_keywords(str(error))) from None
