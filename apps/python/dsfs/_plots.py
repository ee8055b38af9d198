"""Figures in Matplotlib, which is imported only when one is drawn."""
import io
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _core
from ._errors import InputError

_LABELS = {"x": "x (m), to the front", "y": "y (m), to the left", "z": "z (m), up"}
_MOST_COLUMNS = 3


def axes_or_new(ax: Any) -> Any:
    if ax is not None:
        return ax
    from matplotlib import pyplot
    return pyplot.subplots(layout="constrained")[1]


def _quantity(name: str, of_map: Sequence[Mapping[str, Any]] = ()) -> Mapping[str, Any]:
    """One of a map's quantities, or else of those that every seat has."""
    known = of_map or _core.quantities()
    for quantity in known:
        if name in (quantity["name"], quantity["figure"]):
            return quantity
    raise InputError(f"{name!r} is not one of " + ", ".join(one["figure"] for one in known))


def _percent(fraction: float) -> str:
    """A share that would round to zero keeps its first digit, so that zero always means none."""
    return f"{100 * fraction:.1g}" if 0 < fraction <= 0.005 else f"{100 * fraction:.0f}"


def _draw_verdict(values: Mapping[str, Any], across: Any, up: Any, ax: Any) -> None:
    from matplotlib.colors import ListedColormap
    colours = ListedColormap([*_quantity("sweet")["colours"], _quantity("enveloped")["colours"][1]])
    verdicts = np.where(~values["inside"], np.nan, values["sweet"].astype(int) + values["enveloped"])
    mesh = ax.pcolormesh(across, up, verdicts, cmap=colours, vmin=-0.5, vmax=2.5, shading="nearest", rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, ticks=[0, 1, 2]).set_ticklabels(["not sweet", "only sweet", "enveloped"])


def _draw_colours(values: Mapping[str, Any], quantity: Mapping[str, Any], across: Any, up: Any, ax: Any) -> None:
    from matplotlib.colors import LinearSegmentedColormap
    # Without an audience, there is nothing to set apart from it.
    shown = np.where(~values["inside"] & values["inside"].any(), np.nan, values[quantity["name"]])
    mesh = ax.pcolormesh(across, up, shown, cmap=LinearSegmentedColormap.from_list("dsfs", quantity["colours"]),
                         vmin=quantity["low"], vmax=quantity["high"], shading="nearest", rasterized=True)
    ax.figure.colorbar(mesh, ax=ax, label=f"{quantity['label']} {quantity['unit']}".strip())


def draw_map(values: Mapping[str, Any], name: str, ax: Any) -> Any:
    """`values` are the fields and columns of a map or a block. Points outside the audience stay blank."""
    quantity = _quantity(name, values["quantities"])
    plane = values["plane"]
    # The floor plan has the front at the top and the left on the left.
    across, up = "yx" if plane == "xy" else (plane[0], plane[1])
    if quantity["name"] in ("sweet", "enveloped"):
        _draw_verdict(values, values[across + "_m"], values[up + "_m"], ax)
    else:
        _draw_colours(values, quantity, values[across + "_m"], values[up + "_m"], ax)
    if len(values["audience_m"]):
        outline = np.vstack([values["audience_m"], values["audience_m"][:1]])
        ax.plot(*(outline[:, plane.index(axis)] for axis in (across, up)), "k--", linewidth=0.8)
    ax.scatter(*(values["loudspeakers_m"][:, "xyz".index(axis)] for axis in (across, up)), s=24, c="salmon",
               edgecolors="black", linewidths=0.6, zorder=3)
    shares = "{} % enveloped ({} to {} %), {} % sweet".format(*map(_percent, [
        values["enveloped_fraction"], *values["enveloped_range"], values["sweet_fraction"]]))
    ax.set(xlabel=_LABELS[across], ylabel=_LABELS[up], aspect="equal")
    # A block has a name, where a whole map lists its loudspeakers' names.
    block = values["name"] if isinstance(values.get("name"), str) else ""
    # Matplotlib would read a name between dollar signs as a formula.
    block = block.replace("$", r"\$")
    ax.set_title(f"{block}\n{shares}" if block else shares)
    if across == "y" and not ax.xaxis_inverted():
        ax.invert_xaxis()
    return ax


def _draw_side_by_side(blocks: Sequence[Mapping[str, Any]], name: str, figure: Any) -> Any:
    """Widens the figure, which has the size for one block, and returns the first axes."""
    columns = min(len(blocks), _MOST_COLUMNS)
    rows = math.ceil(len(blocks) / columns)
    figure.set_size_inches(figure.get_size_inches() * (columns, rows))
    axes = [draw_map(block, name, figure.add_subplot(rows, columns, place)) for place, block in enumerate(blocks, 1)]
    return axes[0]


def draw_blocks(blocks: Sequence[Mapping[str, Any]], name: str) -> Any:
    from matplotlib import pyplot
    _quantity(name, blocks[0]["quantities"])  # An unknown name leaves no empty figure behind.
    return _draw_side_by_side(blocks, name, pyplot.figure(layout="constrained"))


def map_png(blocks: Sequence[Mapping[str, Any]]) -> bytes:
    from matplotlib.figure import Figure
    figure = Figure(figsize=(5, 4), layout="constrained")
    _draw_side_by_side(blocks, "sweet", figure)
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
