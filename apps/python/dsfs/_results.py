"""What the functions return."""
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _plots
from ._call import Call
from ._errors import InputError


class Fields(dict[str, Any]):
    """A dict whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None


def _natural(value: Any) -> Any:
    """Lists of numbers become arrays, in which null is NaN. Lists that differ in length stay apart."""
    if isinstance(value, dict):
        return Fields({key: _natural(one) for key, one in value.items()})
    if not isinstance(value, list) or not value or any(isinstance(one, str) for one in value):
        return value
    differ_in_shape = len({len(one) if isinstance(one, list) else None for one in value}) > 1
    if differ_in_shape or any(isinstance(one, dict) for one in value):
        return [_natural(one) for one in value]
    return np.array([np.nan if one is None else one for one in value])


class Result:
    """The fields of the command's --json, as attributes and as items.

    Where the result is a list of seats, scenes or loudspeakers, each of their fields is also an array with
    one value for each. `fields` holds the JSON as it is, and `str()` gives the command's summary.
    """

    def __init__(self, call: Call, found: Mapping[str, Any]) -> None:
        self.fields: dict[str, Any] = found["fields"]
        self._call = call
        self._text = str(found["text"])
        rows: list[dict[str, Any]] = next(
            (self.fields[key] for key in ("seats", "scenes", "loudspeakers") if key in self.fields), [])
        keys = dict.fromkeys(key for row in rows for key in row)
        columns = {key: [row.get(key) for row in rows] for key in keys}
        self._values: dict[str, Any] = _natural({**columns, **self.fields})

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._values:
            raise AttributeError(f"this result has no field {name!r}")
        return self._values[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        shown = [f"{len(self.fields[key])} {key}" for key in ("seats", "scenes", "loudspeakers") if key in self.fields]
        shown += [f"{key}={self.fields[key]:.3g}" for key in ("enveloped_fraction", "sweet_fraction", "ic", "ild_db")
                  if key in self.fields]
        return f"<dsfs {self._call.task}: {', '.join(shown)}>"

    def plot(self, quantity: str = "ic", ax: Any = None) -> Any:
        """Draws IC or ILD by band, or else the command's own figure. Returns the Matplotlib axes.

        >>> ax = dsfs.probe("ring:8", at=(0, 2)).plot("ild")
        """
        if "seats" in self.fields:
            return _plots.draw_bands({"{:g}, {:g}, {:g} m".format(*seat["position_m"]): seat["bands"]
                                      for seat in self.fields["seats"]}, quantity, ax)
        if "bands" in self.fields:
            predicted = {"predicted": self.fields["predicted"]["bands"]} if "predicted" in self.fields else {}
            return _plots.draw_bands({"measured": self.fields["bands"], **predicted}, quantity, ax)
        files = self._call.write("png")
        return _plots.draw_png(files[max(name for name in files if name.endswith(".png"))], ax)

    def save(self, path: "str | os.PathLike[str]", outputs: str | None = None) -> None:
        """Writes what the command writes for `-o path`. `outputs` is as --outputs.

        >>> dsfs.map("ring:8", grid=21).save("out")
        """
        if self._call.task != "probe":
            self._call.write(outputs, os.fspath(path))
            return
        # The command only prints, so this writes what it prints with --json.
        os.makedirs(path, exist_ok=True)
        target = os.path.join(path, "probe.json")
        with open(f"{target}.{os.getpid()}.tmp", "w", encoding="utf-8") as file:
            json.dump(self.fields, file, indent=2)
        os.replace(file.name, target)


def _arrays_of(grid: Mapping[str, Any]) -> dict[str, Any]:
    columns = {name: values.astype(bool) if name in ("inside", "sweet", "enveloped") else values
               for name, values in grid["columns"].items()}
    return {**columns, "audience_m": np.array(grid["audience_m"]), "quantities": grid["quantities"]}


class Map(Result):
    """A map. Each column of map.csv is an array of grid x grid values; the plane's first axis runs along a row.

    Where the audience has blocks, each of `blocks` has these arrays beside its own shares. The map's shares are then
    those of all blocks together, and its own arrays are the first block's.
    """

    enveloped_fraction: float
    events_per_s: float | None
    sweet_area_m2: float
    sweet_fraction: float
    ic: NDArray[np.float64]
    ild_db: NDArray[np.float64]

    def __init__(self, call: Call, found: Mapping[str, Any]) -> None:
        super().__init__(call, found)
        arrays = [_arrays_of(grid) for grid in found["grids"]]
        self.plane: str = found["plane"]
        self.audience_m: NDArray[np.float64] = arrays[0]["audience_m"]
        self.loudspeakers_m: NDArray[np.float64] = np.array(found["loudspeakers_m"])
        shared = {"plane": self.plane, "loudspeakers_m": self.loudspeakers_m}
        self._values.update(shared | arrays[0])
        for block, own in zip(self._values.get("blocks", []), arrays):
            block.update(shared | own)

    def _blocks(self, name: str | None = None) -> list[Mapping[str, Any]]:
        """The block of this name, or else all. A map without blocks stands for its only one."""
        blocks: list[Mapping[str, Any]] = self._values.get("blocks", [])
        if name is None:
            return blocks or [self._values]
        names = [block["name"] for block in blocks]
        if name not in names:
            raise InputError(f"the map has no block {name!r}" + (f". It has {', '.join(names)}" if names else ""))
        return [blocks[names.index(name)]]

    def plot(self, quantity: str = "sweet", ax: Any = None, block: str | None = None) -> Any:
        """Draws the verdict, or another quantity, over the audience. Returns the Matplotlib axes.

        Blocks are drawn side by side in a new figure, whose first axes are returned. `ax` takes one of them: the
        `block` of that name, or the first.

        >>> ax = dsfs.map("ring:8", grid=21).plot("ild")
        """
        blocks = self._blocks(block)
        if ax is not None:
            return _plots.draw_map(blocks[0], quantity, ax)
        return _plots.draw_blocks(blocks, quantity)

    def _repr_png_(self) -> bytes:
        return _plots.map_png(self._blocks())
