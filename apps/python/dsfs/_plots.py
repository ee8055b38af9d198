"""Figures in Matplotlib, which is imported only when one is drawn."""
import io
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._errors import InputError

if TYPE_CHECKING:
    from ._results import Map

_LABELS = {"x": "x (m), to the front", "y": "y (m), to the left", "z": "z (m), up"}


def axes_or_new(ax: Any) -> Any:
    if ax is not None:
        return ax
    from matplotlib import pyplot
    return pyplot.subplots(layout="constrained")[1]


def _quantity(name: str) -> dict[str, Any]:
    for quantity in _core.quantities():
        if name in (quantity["name"], quantity["figure"]):
            return quantity
    raise InputError(f"{name!r} is not one of " + ", ".join(one["figure"] for one in _core.quantities()))


def draw_map(result: "Map", name: str, ax: Any) -> Any:
    from matplotlib.colors import LinearSegmentedColormap
    quantity = _quantity(name)
    ax = axes_or_new(ax)
    # The floor plan has the front at the top and the left on the left.
    across, up = "yx" if result.plane == "xy" else (result.plane[0], result.plane[1])
    colours = LinearSegmentedColormap.from_list(name, quantity["colours"], 256 if len(quantity["colours"]) > 2 else 2)
    mesh = ax.pcolormesh(result[across + "_m"], result[up + "_m"], result[quantity["name"]], cmap=colours,
                         vmin=quantity["low"], vmax=quantity["high"], shading="nearest", rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, label=f"{quantity['label']} {quantity['unit']}".strip(),
                       ticks=None if colours.N > 2 else [0, 1])
    if len(result.audience_m):
        outline = np.vstack([result.audience_m, result.audience_m[:1]])
        ax.plot(*(outline[:, result.plane.index(axis)] for axis in (across, up)), "k--", linewidth=0.8)
    ax.scatter(*(result.loudspeakers_m[:, "xyz".index(axis)] for axis in (across, up)), s=24, c="salmon",
               edgecolors="black", linewidths=0.6, zorder=3)
    ax.set(xlabel=_LABELS[across], ylabel=_LABELS[up], aspect="equal",
           title=f"{100 * result.sweet_fraction:.0f} % of the audience is sweet")
    if across == "y" and not ax.xaxis_inverted():
        ax.invert_xaxis()
    return ax


def map_png(result: "Map") -> bytes:
    from matplotlib.figure import Figure
    figure = Figure(figsize=(5, 4), layout="constrained")
    draw_map(result, "sweet", figure.subplots())
    png = io.BytesIO()
    figure.savefig(png, format="png")
    return png.getvalue()


def draw_bands(curves: Mapping[str, Mapping[str, Any]], name: str, ax: Any) -> Any:
    quantity = _quantity(name)
    if quantity["name"] not in ("ic", "ild_db"):
        raise InputError(f"{name!r} has no values by band; choose ic or ild")
    ax = axes_or_new(ax)
    for label, bands in curves.items():
        ax.semilogx(bands["centre_hz"], bands[quantity["name"]], label=label)
    ax.set(xlabel="band centre (Hz)", ylabel=f"{quantity['label']} {quantity['unit']}".strip())
    ax.legend()
    return ax


def draw_png(png: bytes, ax: Any) -> Any:
    from matplotlib import image
    ax = axes_or_new(ax)
    ax.imshow(image.imread(io.BytesIO(png)))
    ax.set_axis_off()
    return ax
