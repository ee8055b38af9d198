import doctest
import pickle
import re
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import dsfs


def test_map_gives_the_json_and_the_csv(command):
    expected = command("map 5.1,radius=2 --room 6x5x3,0.3 --grid 15 --turn 30 --outputs csv -o out")
    found = dsfs.map("5.1,radius=2", room=((6, 5, 3), 0.3), grid=15, turn=30)
    assert found.fields == expected
    table = np.genfromtxt("out/map.csv", delimiter=",", names=True)
    for name in table.dtype.names:
        rounding = 0.00501 if name.endswith(("envelopment", "engulfment")) else 1e-4  # A grade has two decimals.
        assert np.allclose(found[name].ravel(), table[name], rtol=0, atol=rounding, equal_nan=True), name


def test_other_functions_give_the_json(command):
    assert dsfs.probe("7.1.4", at=[(0, 0), (1, 1)], yaw=0).fields == command(
        "probe 7.1.4 --at 0,0 --at 1,1 --yaw 0")
    assert dsfs.layout("5.1", gains="isotropic").fields == command("layout 5.1 --gains isotropic")
    assert dsfs.optimize("5.0", grid=15).fields == command("optimize 5.0 --grid 15 --outputs none")
    assert dsfs.compare("ring:8", vary={"beta": [0.5, 1]}, grid=11).fields == command(
        "compare ring:8 --vary beta=0.5,1 --grid 11 --outputs none")


def test_audio_is_that_of_the_commands(command):
    command("render ring:8 --at 0,2 --seconds 2 -o ears.wav")
    expected = command("analyze ears.wav --outputs none")
    assert dsfs.analyze(Path("ears.wav")).fields == expected
    ears = dsfs.render("ring:8", at=(0, 2), seconds=2)
    assert dsfs.analyze(ears, rate=48000).ild_db == pytest.approx(expected["ild_db"], abs=1e-3)


def test_from_chooses_a_passage_in_every_function(command):
    command("render ring:4 --loudspeakers --seconds 3 -o feeds.wav")
    passage = {"feeds": "feeds.wav", "from_": 1, "to": 2.5}
    line = "ring:4 --feeds feeds.wav --from 1 --to 2.5"
    assert dsfs.probe("ring:4", **passage).fields == command(f"probe {line} --at 0,0")
    assert dsfs.map("ring:4", grid=5, **passage).fields == command(f"map {line} --grid 5 --outputs none")
    assert dsfs.compare("ring:4", vary={"beta": [0.5, 1]}, grid=5, **passage).fields == command(
        f"compare {line} --vary beta=0.5,1 --grid 5 --outputs none")
    assert dsfs.render("ring:4", loudspeakers=True, **passage).shape == (72000, 4)
    found = dsfs.analyze(dsfs.render("ring:8", seconds=3), rate=48000, from_=1, to=2.5)
    assert found.timeline.time_s.tolist() == [1.25, 1.75, 2.25]
    assert found.ic < found.short_time_ic < found.ic + 0.1


@pytest.mark.filterwarnings("ignore::dsfs.DsfsWarning")
def test_steady_sound_has_no_density():
    assert dsfs.map("ring:4", grid=5).events_per_s is None
    assert dsfs.probe("ring:4", events=20).events_per_s == 20
    varied = dsfs.compare("ring:4", vary={"events": [20, "steady"]}, grid=5).events_per_s
    assert np.array_equal(varied, [20, np.nan], equal_nan=True)


def test_an_ambisonic_array_comes_from_its_side():
    from_the_left = np.random.default_rng(1).normal(0, 0.05, (48000, 1)) * [1, 1, 0, 0]
    feeds = dsfs.render("ring:4", feeds=from_the_left, playback="ambisonics:1", loudspeakers=True)
    assert dsfs.layout("ring:4").position_m[feeds.std(axis=0).argmax(), 1] > 1


def test_grains_and_pieces_are_on_one_loudspeaker_each():
    grains = dsfs.render("ring:4", signal="grains:10,5", seconds=1, loudspeakers=True)
    pieces = dsfs.render("ring:4", signal=grains.sum(axis=1), decorrelate="grains", loudspeakers=True)
    for feeds in (grains, pieces):
        energies = (feeds.reshape(10, -1, 4) ** 2).sum(axis=1)
        assert (energies.max(axis=1) > 0.999 * energies.sum(axis=1)).all()


def test_measure_gives_the_json(command):
    Path("rooms").mkdir()
    for channel, y in ((1, 1), (2, -1)):
        Path("one.csv").write_text(f"x,y,z\n1,{y},0\n")
        command(f"render one.csv --seconds 0.5 --seed {channel} -o rooms/{channel}.wav")
    Path("pair.csv").write_text("x,y,z\n1,1,0\n1,-1,0\n")
    assert dsfs.measure("pair.csv", responses="rooms").fields == command(
        "measure pair.csv --responses rooms --outputs none")


def test_an_array_is_a_layout():
    # Two opposite sources at 1 and 3 m: psi = 1 - (1 - 1/9) / (1 + 1/9).
    assert dsfs.probe(np.array([[1, 0, 0], [-3, 0, 0]])).diffuseness[0] == pytest.approx(0.2)


@pytest.mark.parametrize("layout, options, message", [
    ("ring:8", {"gird": 21}, "gird.*grid"),
    ("ring:8", {"grid": object()}, "grid"),
    ("ring:8", {"beta": float("nan")}, "beta"),
    ("ring:8", {"aim": (1, 2, 3, 4)}, "aim"),
    ("ring:8", {"hrtf": "missing.sofa"}, "missing.sofa"),
    ("ring:8\0", {}, "layout"),
    (np.zeros((3, 5)), {}, "layout"),
    ([[1, 0, np.nan]], {}, "layout"),
    (None, {}, "layout"),
])
def test_bad_input_is_named(layout, options, message):
    with pytest.raises(dsfs.InputError, match=message):
        dsfs.map(layout, **options)


def test_warnings_have_their_code():
    with pytest.warns(dsfs.DsfsWarning) as caught:
        dsfs.map("ring:8,radius=2", room="6x5x3,1", grid=11)
    assert "envelopment_extrapolated" in [one.message.code for one in caught]


def test_save_writes_the_result_that_it_has():
    with open("rig.csv", "w") as file:
        file.write("x,y\n2,2\n2,-2\n-2,2\n-2,-2\n0,3\n")
    found = dsfs.map("rig.csv", grid=15)
    better = dsfs.optimize("rig.csv", grid=15, hrtf="sphere")
    with open("rig.csv", "w") as file:
        file.write("no layout any more")
    found.save("out")
    better.save("better.csv", "none")
    assert dsfs.map("out/venue.dsfs").sweet_area_m2 == found.sweet_area_m2
    assert np.allclose(dsfs.layout("better.csv").gain, better.gain, atol=1e-5)


def test_arrays_get_the_checks_of_a_table():
    with pytest.warns(dsfs.DsfsWarning, match="center"):
        dsfs.layout([(1, 1, 1.2), (7, 1, 1.2), (7, 5, 1.2), (1, 5, 1.2)])


def test_a_pickled_result_plots_and_saves():
    first = dsfs.map("ring:8", grid=15)
    second = pickle.loads(pickle.dumps(first))
    assert np.array_equal(first.ic, second.ic) and len(repr(second)) < 100
    assert "m" in second.plot("ild").get_xlabel()
    assert second._repr_png_().startswith(b"\x89PNG")
    second.save("out")
    assert dsfs.map("out/venue.dsfs").sweet_area_m2 == first.sweet_area_m2


def test_threads_get_their_own_results():
    def area(count):
        return dsfs.map(f"ring:{count}", grid=15, hrtf="sphere" if count % 2 else "kemar").sweet_area_m2
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(area, range(6, 14))) == [area(count) for count in range(6, 14)]


def test_a_changed_head_is_read_again(shared):
    shutil.copy(next(shared.rglob("ku100_circ360.sofa")), "head.sofa")
    dsfs.probe("ring:8", hrtf="head.sofa")
    Path("head.sofa").write_text("no longer a head")
    with pytest.raises(dsfs.InputError, match="head.sofa"):
        dsfs.probe("ring:8", hrtf="head.sofa")


def test_ctrl_c_interrupts_a_map():
    code = "import dsfs; print(flush=True); dsfs.map('ring:1000', grid=1400, threads=1)"
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as run:
        run.stdout.readline()
        time.sleep(0.5)
        run.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in run.communicate()[1]


def test_the_docstrings_examples_hold():
    for module in (dsfs, dsfs._results, dsfs._sweep):
        outcome = doctest.testmod(module, extraglobs={"dsfs": dsfs})
        assert outcome.attempted and not outcome.failed


def test_the_manuals_code_runs(root):
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.S)
    # A cluster of local processes stands in for Slurm's.
    Path("dask_jobqueue.py").write_text(
        "from distributed import LocalCluster\n"
        "class SLURMCluster(LocalCluster):\n"
        "    def __init__(self, **_):\n"
        "        super().__init__(n_workers=1, dashboard_address=None)\n"
        "    def scale(self, n=1, jobs=None):\n"
        "        return super().scale(n)\n")
    assert blocks
    for block in blocks:
        Path("example.py").write_text(block)
        subprocess.run([sys.executable, "example.py"], check=True)
    assert Path("dome.png").stat().st_size


def test_a_map_has_spl_where_its_loudspeakers_have_limits():
    found = dsfs.map("ring:8,radius=2", max_spl=110, grid=5)
    assert found.spl_db[2, 2] == pytest.approx(110 + 10 * np.log10(8 / 2**2), abs=1e-3)
    low, high = found.plot("spl").collections[0].get_clim()
    assert low <= found.lowest_spl_db < found.mean_spl_db < high
    with pytest.raises(dsfs.InputError, match="'spl' is not one of"):
        dsfs.map("ring:8", grid=5).plot("spl")


def test_rows_may_differ_in_their_fields():
    Path("own.csv").write_text("x,y,source,length,splay,max_spl_db\n"
                               "3,0,column,1,1 2,110\n-2,2,column,1,3,110\n-2,-2,point,,,110\n")
    splays = dsfs.map("own.csv", grid=3).splay_deg
    assert [list(one) for one in splays[:2]] == [[1, 2], [3]] and splays[2] is None
    assert list(np.isnan(dsfs.compare(["ring:4", "own.csv"], grid=3).lowest_spl_db)) == [True, False]


def test_a_repeated_path_is_told_from_its_corners():
    along = {"key": "along", "form": "PATH", "repeated": True}
    path = [(0, 1, 2), (3, 4, 5)]
    assert dsfs._values.texts_of(along, path) == ["0.0,1.0,2.0;3.0,4.0,5.0"]
    assert dsfs._values.texts_of(along, [path, "walls"]) == ["0.0,1.0,2.0;3.0,4.0,5.0", "walls"]
