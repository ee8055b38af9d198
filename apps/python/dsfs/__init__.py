"""At which seats will this loudspeaker layout sound enveloping?

A layout is a preset, the path of a layout or venue file, or an N x 3 array of positions in metres: x to the
front, y to the left and z up, from the central seat. Keywords are the keys of a venue file.

>>> dsfs.map("ring:12", source="line", grid=41).sweet_fraction > 0.6
True
"""
import inspect
import keyword
import os
import textwrap
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._call import Call
from ._errors import ArgumentError, DsfsWarning, InputError
from ._results import Map, Result
from ._sweep import sweep
from ._values import OPTIONS, Layout, is_path, numbers_of, wav_bytes

__all__ = ["DsfsWarning", "InputError", "Map", "Result", "analyze", "compare", "layout", "map", "measure",
           "optimize", "plan", "probe", "render", "sweep"]
__version__ = _core.version()

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _with_options(function: _Function) -> _Function:
    """Adds the task's options to the function's help and to its signature."""
    signature = inspect.signature(function)
    own = [one for one in signature.parameters.values() if one.kind != one.VAR_KEYWORD]
    lines = [inspect.getdoc(function) or "", "", "Keywords", "--------"]
    for key, option in OPTIONS[function.__name__].items():
        key += "_" * keyword.iskeyword(key)
        notes = [option["form"] or "bool", option["unit"], option["default"] and "default " + option["default"]]
        lines += [f"{key} : " + "; ".join(note for note in notes if note),
                  textwrap.indent(textwrap.fill(option["help"], 96), "    ")]
        if key not in signature.parameters:
            own.append(inspect.Parameter(key, inspect.Parameter.KEYWORD_ONLY, default=None))
    function.__doc__ = "\n".join(lines)
    setattr(function, "__signature__", signature.replace(parameters=own))
    return function


@_with_options
def map(layout: Layout, **options: Any) -> Map:
    """Maps the field and the cues over the audience, and finds the enveloped seats.

    >>> m = dsfs.map("7.1.4,radius=2", room=((6, 5, 3), 0.25), grid=41)
    >>> m.ic.shape
    (41, 41)
    """
    call = Call.of("map", [layout], options)
    return Map(call, call.run_first())


@_with_options
def probe(layout: Layout, at: Any = (0, 0), **options: Any) -> Result:
    """Gives the field and the cues at the seats `at`. Each field is an array with one value for each seat.

    >>> dsfs.probe("7.1.4", at=[(0, 0), (1, 1)], yaw=0).ic.shape
    (2,)
    """
    call = Call.of("probe", [layout], {"at": at, **options})
    return Result(call, call.run_first(None))


@_with_options
def compare(*layouts: Layout | Sequence[Layout], **options: Any) -> Result:
    """Maps several layouts, or every combination of the values in `vary`. Each field has a value for each scene.

    >>> dsfs.compare(["ring:8", "ring:12"], vary={"beta": [0.5, 1]}, grid=21).sweet_fraction.shape
    (4,)
    """
    given: Any = layouts
    if len(given) == 1 and isinstance(given[0], (list, tuple)):
        if not all(isinstance(one, (list, tuple)) and one and np.isscalar(one[0]) for one in given[0]):
            given = given[0]
    call = Call.of("compare", given, options)
    return Result(call, call.run_first())


@_with_options
def optimize(layout: Layout, **options: Any) -> Result:
    """Finds the best gains, or all that is `free`. `save` takes a folder or the name of a layout file.

    >>> better = dsfs.optimize("5.1,radius=3", source="line", grid=21)
    >>> better.after.sweet_fraction > better.before.sweet_fraction, better.gain.shape
    (True, (5,))
    """
    call = Call.of("optimize", [layout], options)
    return Result(call, call.run_first())


@_with_options
def plan(layout: Layout | None = None, **options: Any) -> Result:
    """Finds where to hang each `count` of new loudspeakers, and how to aim them. `save` writes a venue for each.

    >>> found = dsfs.plan(room="8x6x3,0.4", audience="rect:3x2", count=[6], grid=15, target=0.1)
    >>> found.recommended
    6
    """
    call = Call.of("plan", [] if layout is None else [layout], options)
    return Result(call, call.run_first())


@_with_options
def layout(layout: Layout, **options: Any) -> Result:
    """Lists the loudspeakers as dsfs understood them. `save` draws them, or converts them to a file's format.

    >>> dsfs.layout("7.1.4,radius=3", gains="isotropic").position_m.shape
    (11, 3)
    """
    call = Call.of("layout", [layout], options)
    return Result(call, call.run_first())


@_with_options
def measure(layout: Layout, responses: Any = None, **options: Any) -> Result:
    """Gives IC, ILD and T60 from one measured binaural room response for each loudspeaker.

    >>> dsfs.measure("studio.csv", responses="brirs").t60_s  # doctest: +SKIP
    """
    call = Call.of("measure", [layout], {"responses": responses, **options})
    return Result(call, call.run_first())


@_with_options
def render(layout: Layout, **options: Any) -> NDArray[np.float32]:
    """Gives what a seat hears as frames x 2, or with `loudspeakers=True` the feeds as frames x channels.

    `signal` and `feeds` may be arrays at `rate`, which is 48000 by default. With a `playback`, `feeds` holds its
    channels. `signal="grains:50"` plays 50 grains of noise a second.

    >>> dsfs.render("ring:12", at=(0, 2.5), seconds=1).shape
    (48000, 2)
    """
    arrays = {key: options.pop(key) for key in ("signal", "feeds")
              if options.get(key) is not None and not is_path(options[key])}
    call = Call.of("render", [layout], options)
    for key, value in arrays.items():
        frames = numbers_of(np.c_[value] if np.ndim(value) == 1 else value, key, "frames x channels", range(1, 1025))
        call.options["--" + key] = [call.attach(key + ".wav", wav_bytes(frames, options.get("rate", 48000)))]
    found = call.run_first(None)
    samples: NDArray[np.float32] = found["samples"].reshape(-1, found["fields"]["channels"])
    return samples


@_with_options
def analyze(recording: "ArrayLike | str | os.PathLike[str]", rate: float | None = None, **options: Any) -> Result:
    """Measures IC and ILD in a binaural recording: a file, or frames x 2 at `rate`, with the left ear first.

    `from_` and `to` choose a passage. `short_time_ic` is the mean IC of its frames of 0.5 s.

    >>> ears = dsfs.render("ring:12", at=(0, 2.5), seconds=2)
    >>> dsfs.analyze(ears, rate=48000).ild_db > 1
    True
    """
    call = Call.of("analyze", [], options)
    if not isinstance(recording, (str, os.PathLike)):
        call.inputs = [call.attach("recording", wav_bytes(numbers_of(recording, "recording", "frames x 2", [2]), rate))]
    elif rate is None:
        call.inputs = [os.fsdecode(recording)]
    else:
        raise ArgumentError("rate is for an array; a file states its own")
    return Result(call, call.run_first())
