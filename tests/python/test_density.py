"""The density of feeds against the reference model, and their grades against the listeners'."""
import csv
import importlib.util
import wave

import numpy as np
import pytest

import dsfs

pytestmark = pytest.mark.filterwarnings("ignore::dsfs.DsfsWarning")
RATE = 32000
SCALE_OF_2023 = 0.96


@pytest.fixture
def reference(shared):
    spec = importlib.util.spec_from_file_location("density", shared.parent / "tools/density.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def directions_of(angles_deg):
    azimuth, elevation = np.radians(angles_deg).T
    return np.c_[np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)]


def probe_centre(feeds, positions_m):
    with wave.open("feeds.wav", "wb") as file:
        file.setparams((feeds.shape[1], 4, RATE, 0, "NONE", ""))
        file.writeframes((feeds / abs(feeds).max() * 2**30).astype("<i4").tobytes())
    return dsfs.probe(positions_m, at=(0, 0), yaw=0, feeds="feeds.wav").fields


def test_grains_get_the_reference_density_and_the_listeners_grades(shared, reference):
    layouts = rows_of(shared / "grades/layouts.csv")
    random = np.random.default_rng(2402)
    errors = []
    for row in rows_of(shared / "grades/sparse.csv"):
        directions = directions_of([(float(one["azimuth"]), float(one["elevation"]))
                                    for one in layouts if one["layout"] == row["layout"]])
        feeds = reference.grains(len(directions), float(row["grain_ms"]), float(row["interval_ms"]), 20, random, RATE)
        found = probe_centre(feeds, 2 * directions)
        assert found["events_per_s"] == pytest.approx(reference.events_per_s(feeds, RATE, directions), rel=0.1), row
        errors.append(SCALE_OF_2023 * found["seats"][0]["envelopment"] - float(row["median"]))
    assert len(errors) == 16
    assert np.sqrt(np.mean(np.square(errors))) < 8.5


def test_other_programmes_get_the_reference_density(reference):
    random = np.random.default_rng(11330)
    directions = directions_of([(30, 0), (-30, 0), (0, 0), (110, 0), (-110, 0), (180, 50)])
    distances_m = np.array([2, 2, 2.5, 1.5, 3, 2])
    time_s = np.arange(12 * RATE)[:, None] / RATE
    noise = random.standard_normal((len(time_s), 6))
    claps = np.zeros_like(noise)
    decay = np.exp(-np.arange(1600) / 200)
    for start in random.integers(len(claps) - len(decay), size=400):
        claps[start:start + len(decay), random.integers(6)] += random.lognormal(0, 0.5) * decay
    programmes = {
        "applause": claps * noise,
        "applause over an ambience": (claps + 0.05) * noise,
        "one at a time": noise * (time_s // 0.7 % 6 == np.arange(6)),
        "dialogue": noise * (1 + 6 * (np.sin(4 * time_s) > 0) * (np.arange(6) == 2)),
        "a drifting balance": noise * (1.5 + np.sin(time_s + np.arange(6)))}
    for name, feeds in programmes.items():
        expected = reference.events_per_s(feeds / distances_m, RATE, directions)
        found = probe_centre(feeds, directions * distances_m[:, None])
        assert found["events_per_s"] == pytest.approx(expected, rel=0.1), name
