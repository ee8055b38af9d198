"""Draws the comparisons of docs/accuracy.md: accuracy_figures.py DATA_FOLDER IMAGE_FOLDER."""
import csv
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import dsfs

# For each series, rows of: their IC, their ILD, our IC, our ILD.
Series = dict[str, list[tuple[float, float, float, float]]]


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def published_maps(data: Path) -> Series:
    folder = data / "published-maps"
    series: Series = {}
    for label, name, layout in (("ring of 12", "ring12", "ring:12,radius=1"),
                                ("rectangle of 16", "rect16", str(folder / "rect16_layout.csv"))):
        rows = read_rows(folder / f"{name}.csv")
        reach_m = max(float(row["x_m"]) for row in rows)
        maps = {beta: dsfs.map(layout, beta=beta, hrtf=data / "hrtf/ku100_circ360.sofa", bands=(400, 6000), grid=19,
                               extent=(-reach_m, reach_m) * 2) for beta in {row["beta"] for row in rows}}
        for row in rows:
            ours = maps[row["beta"]]
            at = tuple(round(9 * (float(row[axis]) / reach_m + 1)) for axis in ("y_m", "x_m"))
            series.setdefault(label, []).append(
                (float(row["ic"]), float(row["abs_ild_db"]), float(ours.ic[at]), float(ours.ild_db[at])))
    return series


def measured_room(data: Path) -> Series:
    placed = dsfs.layout(data / "rooms/bbc/layout.csv")
    points = []
    with tempfile.TemporaryDirectory() as folder:
        for row in read_rows(data / "rooms/bbc/measured.csv"):
            # The amplitudes hold at the centre, so a gain is that times the distance.
            gains = np.array([float(row[name]) for name in placed.name]) * np.linalg.norm(placed.position_m, axis=1)
            layout = Path(folder) / "layout.csv"
            np.savetxt(layout, np.c_[placed.position_m, gains], delimiter=",", header="x,y,z,gain", comments="")
            seat = dsfs.probe(layout, room="5.5x6.2x2.9,0.20,0.16,0.18,0.19,0.19,0.16", room_seat=(2.75, 3.1, 1.18),
                              hrtf=data / "hrtf/ku100_L2702.sofa", yaw=0, reference="3d")
            points.append((float(row["ic"]), float(row["ild_db"]), seat.ic[0], seat.ild_db[0]))
    return {"conditions": points}


def draw(series: Series, source: str, path: Path) -> None:
    figure = Figure(figsize=(9, 4.4), layout="constrained")
    for column, (axes, cue) in enumerate(zip(figure.subplots(1, 2), ("IC", "ILD (dB)"))):
        for label, points in series.items():
            theirs, ours = np.array(points).T[column::2]
            axes.plot(theirs, ours, "o", markersize=2 if len(points) > 100 else 5, label=label)
        span = (min(*axes.get_xlim(), *axes.get_ylim()), max(*axes.get_xlim(), *axes.get_ylim()))
        axes.plot(span, span, "--", color="grey", linewidth=1)
        axes.set(xlabel=f"{source} {cue}", ylabel=f"predicted {cue}", xlim=span, ylim=span, aspect="equal")
        if len(series) > 1:
            axes.legend(markerscale=3)
    figure.savefig(path, dpi=130)


if __name__ == "__main__":
    warnings.simplefilter("ignore", dsfs.DsfsWarning)
    data_folder, image_folder = map(Path, sys.argv[1:])
    draw(published_maps(data_folder), "published", image_folder / "published.png")
    draw(measured_room(data_folder), "measured", image_folder / "room.png")
