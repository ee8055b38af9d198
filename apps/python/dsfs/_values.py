"""From Python's values to the text that the table of options parses."""
import difflib
import json
import math
import numbers
import os
import struct
from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._errors import ArgumentError, InputError

Layout = Union[str, "os.PathLike[str]", ArrayLike]

# Results are returned and saved, so the command line's options for output are no keywords.
OPTIONS: dict[str, dict[str, dict[str, Any]]] = {
    task["name"]: {one["key"]: one for one in task["options"] if one["key"] not in ("json", "output", "outputs")}
    for task in _core.tasks()}


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def _is_list(value: object) -> bool:
    return isinstance(value, (list, tuple, range)) or (isinstance(value, np.ndarray) and value.ndim > 0)


def find_option(task: str, key: object) -> dict[str, Any]:
    """A word that Python reserves, such as raise, may end in an underscore."""
    if isinstance(key, str) and key.removesuffix("_") in OPTIONS[task]:
        return OPTIONS[task][key.removesuffix("_")]
    nearest = difflib.get_close_matches(str(key), OPTIONS[task], 1, 0.4)
    raise ArgumentError(f"{task} has no keyword {key!r}" + "".join(f"; did you mean {n!r}?" for n in nearest))


def numbers_of(value: object, name: str, shape: str, columns: Sequence[int] = ()) -> NDArray[np.float64]:
    """A finite array with two dimensions, and one of these numbers of columns."""
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{name} must have the shape {shape}, but its rows differ in length") from None
    if array.dtype.kind not in "iuf":
        raise ArgumentError(f"{name} must be an array of real numbers with the shape {shape}, "
                            f"not {type(value).__name__} of {array.dtype}")
    if array.ndim != 2 or array.size == 0 or (columns and array.shape[1] not in columns):
        raise InputError(f"{name} must have the shape {shape}, not {array.shape}")
    if not np.isfinite(array).all():
        raise InputError(f"{name} holds NaN or infinity in row {np.argwhere(~np.isfinite(array))[0, 0]}")
    return array.astype(float)


def _scalar_text(key: str, value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if is_path(value):
        return os.fsdecode(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise ArgumentError(f"{key} takes numbers, text or a path, not {type(value).__name__}")
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if math.isnan(value):
        raise InputError(f"{key} is NaN (not a number)")
    return repr(float(value))


def value_text(key: str, value: Any) -> str:
    """One value, as it would be typed."""
    if key == "surface" and isinstance(value, Mapping):
        return ";".join(f"{name}={value_text(str(name), one)}" for name, one in value.items())
    if not _is_list(value):
        return _scalar_text(key, value)
    if key == "audience":
        return "polygon:" + ";".join(f"{x},{y}" for x, y in numbers_of(value, key, "corners x 2", [2]).tolist())
    if key in ("size", "axes"):
        return "x".join(_scalar_text(key, one) for one in value)
    if key == "along":
        corners = numbers_of(value, key, "corners x 2 or corners x 3", [2, 3]).tolist()
        return ";".join(",".join(map(str, corner)) for corner in corners)
    if key == "room" and len(value) > 2 and _is_list(value[0]) and len(value[0]) == 2:
        return "plan:" + ";".join(f"{x},{y}" for x, y in numbers_of(value, key, "corners x 2", [2]).tolist())
    if key == "room" and len(value) == 3 and not _is_list(value[0]):
        value = (value,)
    if key == "room" and len(value) in (4, 9) and not _is_list(value[0]):
        value = (value[:3], value[3:])
    prefix = "di:" if key == "directivity" else ""
    # Only a room has lists within its list: its size, and then its T60 by octave.
    return prefix + ",".join((",", "x")[i == 0].join(_scalar_text(key, one) for one in part)
                             if key == "room" and _is_list(part) else _scalar_text(key, part)
                             for i, part in enumerate(value))


def varied_values(vary: object) -> dict[str, list[Any]]:
    if not isinstance(vary, Mapping) or not all(_is_list(one) and len(one) for one in vary.values()):
        raise ArgumentError("vary must map each keyword to a list of values, as in {'beta': [0.5, 1]}")
    return {key: list(values) for key, values in vary.items()}


def _varied_text(key: str, values: Sequence[Any]) -> str:
    """As --vary takes it. A single value needs its separator too, or its own commas or semicolons would split it."""
    texts = [str(bool(one)).lower() if isinstance(one, (bool, np.bool_)) else value_text(key, one) for one in values]
    separator = ";;" if any(";" in text for text in texts) else ";"
    return key + "=" + "".join(text + separator for text in texts)


def _holds_several(key: str, value: Any) -> bool:
    """Whether this lists the values of a repeated option. A list of corners is one path of `along`."""
    if not _is_list(value):
        return False
    first = value[0]
    if key == "along" and _is_list(first):
        return len(first) > 0 and _is_list(first[0])
    return _is_list(first) or isinstance(first, str)


def texts_of(option: Mapping[str, Any], value: Any) -> list[str]:
    """Every value of an option; none for a flag that is off."""
    key = option["key"]
    if not option["form"]:
        if not isinstance(value, (bool, np.bool_)):
            raise ArgumentError(f"{key} is True or False, not {type(value).__name__}")
        return ["true"] if value else []
    if key == "vary" and isinstance(value, Mapping):
        return [_varied_text(str(name).removesuffix("_"), values) for name, values in varied_values(value).items()]
    if _is_list(value) and len(value) == 0:
        raise InputError(f"{key} is empty")
    several = option["repeated"] and _holds_several(key, value)
    return [value_text(key, one) for one in (value if several else [value])]


def venue_text(positions: object, gains: object = None) -> str:
    rows = numbers_of(positions, "layout", "N x 3", [3]).tolist()
    factors = [1.0] * len(rows) if gains is None else numbers_of([gains], "gains", f"{len(rows)}", [len(rows)])[0]
    return json.dumps({"name": "layout", "loudspeakers": [
        {"x": x, "y": y, "z": z, "gain_linear": gain} for (x, y, z), gain in zip(rows, factors)]})


def wav_bytes(samples: NDArray[np.float64], rate_hz: object) -> bytes:
    """A WAV file of 32-bit floats."""
    if not isinstance(rate_hz, numbers.Real) or not 1 <= float(rate_hz) <= 1e7 or float(rate_hz) % 1:
        raise ArgumentError(f"an array of audio needs its rate in whole hertz, as in rate=48000, not {rate_hz!r}")
    data, frame, rate = samples.astype("<f4").tobytes(), 4 * samples.shape[1], int(float(rate_hz))
    if len(data) > 2**32 - 64:
        raise InputError("the audio is over WAV's 4 GiB; save it as RF64, and give its path")
    return struct.pack("<4sI8sIHHIIHH4sI", b"RIFF", 36 + len(data), b"WAVEfmt ", 16, 3, samples.shape[1], rate,
                       rate * frame, frame, 32, b"data", len(data)) + data
