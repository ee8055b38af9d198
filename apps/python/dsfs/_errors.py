"""Errors and warnings."""

from collections.abc import Iterator
from contextlib import contextmanager

from . import _core


class InputError(ValueError):
    """A file or a setting cannot be used as it is."""


class ArgumentError(InputError, TypeError):
    """A keyword is unknown, or its value has the wrong type."""


class DsfsWarning(UserWarning):
    """A reason to doubt a result. Its `code` is stable; its message may change."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code


@contextmanager
def as_input_errors() -> Iterator[None]:
    try:
        yield
    except _core.BadInput as error:
        raise InputError(str(error)) from None
