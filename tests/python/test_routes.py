"""Options give the same map as keywords, as flags, in `vary` and in a sweep."""
import random
import subprocess
import warnings
from pathlib import Path

import numpy as np
import pytest

import dsfs

# For each keyword, its value in Python and as it is typed.
SAMPLES = {
    "source": ("line", "line"), "length": (1, "1"), "beta": (0.3, "0.3"), "gains": ("isotropic", "isotropic"),
    "wfs": (2, "2"), "focused": (True, None), "directivity": (0.6, "0.6"), "aim": ((1, 1, 1), "1,1,1"),
    "aim_elevation": (25, "25"), "only": ("surround", "surround"), "mute": ("front", "front"),
    "room": (((14, 12, 6), 0.7), "14x12x6,0.7"), "t60": (0.9, "0.9"), "surface": ({"floor": 0.8}, "floor=0.8"),
    "room_seat": ((4.2, 4.1, 1.3), "4.2,4.1,1.3"), "room_height": (6, "6"), "floor": (-1.5, "-1.5"),
    "room_up": ("z", "z"), "room_front": ("y", "y"), "room_scale": (2, "2"), "critical_distance": (2, "2"),
    "playback": ("bed:5.1", "bed:5.1"), "decoder": ("allrad", "allrad"), "delays": ("aligned", "aligned"),
    "feeds": (Path("absent.wav"), "absent.wav"), "feed_order": ("channels", "channels"),
    "center": ((0.1, 0.2, 0), "0.1,0.2,0"), "front": ("y", "y"), "radius": (2.5, "2.5"), "clockwise": (True, None),
    "scale": (0.9, "0.9"), "lean": (5, "5"), "raise": (0.3, "0.3"), "hrtf": ("sphere", "sphere"), "yaw": (40, "40"),
    "turn": (20, "20"), "face": ((3, 3), "3,3"), "pitch": (20, "20"), "roll": (20, "20"),
    "bands": ((500, 4000), "500,4000"), "reference": ("none", "none"), "ic_jnd": (0.7, "0.7"), "ild_jnd": (3, "3"),
    "grid": (8, "8"), "extent": ((-2, 2.2, -2, 2.3), "-2,2.2,-2,2.3"), "height": (0.4, "0.4"), "plane": ("xz", "xz"),
    "tilt": (10, "10"), "rake": (5, "5"), "audience": ([(-1, -1), (1.5, -1), (0, 1.5)], "polygon:-1,-1;1.5,-1;0,1.5"),
    "block": ("balcony", "balcony"), "splay": ((2, 5, 9), "2,5,9"), "boxes": (4, "4"), "max_spl": (110, "110"),
    "room_lean": (10, "10"), "events": (80, "80"), "normalization": ("n3d", "n3d"), "from": (1, "1"), "to": (2, "2")}
ABOUT_GROUPS = ["only", "source", "length", "splay", "directivity", "aim", "aim_elevation", "raise"]
COMPARED = ["audience_area_m2", "sweet_fraction", "mean_envelopment", "mean_direct_envelopment", "mean_direct_share"]
VENUE = "layout: 7.1.4,radius=3\nsource: column\nlength: 1.5\nroom: 9x8x5,0.6\ngrid: 5\n"


def summary_of(compute):
    """None for a study that is refused."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", dsfs.DsfsWarning)
            fields = compute()
    except (dsfs.InputError, subprocess.CalledProcessError):
        return None
    return None if "error" in fields else [fields[key] for key in COMPARED]


def test_every_option_of_a_study_has_a_sample():
    of_task = {"advice", "title", "threads", "max_miss", "clearance", "avoid"}
    assert set(SAMPLES) == set(dsfs.OPTIONS["map"]) - of_task


def test_routes_agree_on_options_that_are_laid_over_a_venue(command):
    Path("venue.dsfs").write_text(VENUE)
    draw = random.Random(2402)
    mapped = 0
    for _ in range(40):
        keys = draw.sample(list(SAMPLES), draw.randint(1, 3)) + draw.sample(ABOUT_GROUPS, draw.randint(0, 2))
        keywords = {key: SAMPLES[key][0] for key in keys}
        flags = ["--" + key.replace("_", "-") + (f"={SAMPLES[key][1]}" if SAMPLES[key][1] else "") for key in keywords]
        varied = {key: [value] for key, value in keywords.items()}
        expected = summary_of(lambda: command("map venue.dsfs --outputs none", *flags))
        mapped += expected is not None
        for compute in (lambda: dsfs.map("venue.dsfs", **keywords).fields,
                        lambda: dsfs.compare("venue.dsfs", vary=varied).fields["scenes"][0],
                        lambda: dsfs.sweep("venue.dsfs", vary=varied)[0]):
            assert summary_of(compute) == (expected and pytest.approx(expected, abs=1e-4)), flags
    assert mapped >= 15


@pytest.mark.filterwarnings("ignore::dsfs.DsfsWarning")
def test_a_varied_value_may_have_parts():
    materials = [{"floor": 0.8, "ceiling": 0.1}, {"floor": 0.1, "ceiling": 0.8}]
    options = {"room": ((8, 8, 4), 0.5), "grid": 5}
    compared = dsfs.compare("ring:8,radius=3", vary={"surface": materials}, **options)
    assert list(compared.mean_direct_share) == [
        dsfs.map("ring:8,radius=3", surface=one, **options).mean_direct_share for one in materials]
    both = {"surface": {"left": "curtain"}, "vary": {"surface": materials}, **options}
    assert [row["mean_direct_share"] for row in dsfs.sweep("ring:8,radius=3", **both)] == [
        dsfs.map("ring:8,radius=3", surface={"left": "curtain", **one}, **options).mean_direct_share
        for one in materials]
    areas_m2 = dsfs.compare("rect:8,size=2x2", vary={"size": [(4, 4), (6, 6)]}, grid=5).audience_area_m2
    assert areas_m2 == pytest.approx([16, 36])


def test_a_sweep_warns_of_options_as_the_command_does(root, command):
    dome = root / "data/examples/dome.dsfs"
    row = dsfs.sweep(dome, {"room": ["30x30x15"]}, grid=5, feed_order="channels", scale=1)[0]
    typed = command("map --room 30x30x15 --grid 5 --feed-order channels --scale 1 --outputs none", dome)
    swept, expected = ([one["message"] for one in found["warnings"] if one["code"] == "option_ignored"]
                       for found in (row, typed))
    assert len(swept) == 2 and sorted(swept) == sorted(expected)


@pytest.mark.filterwarnings("ignore::dsfs.DsfsWarning")
def test_each_block_has_its_arrays(root):
    both = dsfs.map(root / "data/examples/balcony.dsfs", grid=9)
    stalls, balcony = both.blocks
    assert np.array_equal(stalls.ic, both.ic)
    # The balcony rises from 4 m at x = -7 m to 5 m at x = -11 m.
    assert balcony.z_m == pytest.approx(4 - (balcony.x_m + 7) / 4)
    assert np.array_equal(balcony.ic, dsfs.map(root / "data/examples/balcony.dsfs", grid=9, block="balcony").ic)
    assert "ic" not in both.fields["blocks"][1]

    assert [ax.get_title().split("\n")[0] for ax in both.plot().figure.axes if ax.get_title()] == ["stalls", "balcony"]
    assert both.plot("ild", block="balcony").get_title().startswith("balcony")
    with pytest.raises(dsfs.InputError, match="stalls, balcony"):
        both.plot(block="gallery")
