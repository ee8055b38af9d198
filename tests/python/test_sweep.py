import multiprocessing
import os
import pickle
import signal
import threading
import time
from concurrent.futures import Future, ProcessPoolExecutor
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import dsfs
from dsfs._sweep import _run_job


def test_rows_keep_their_order_and_bad_input_costs_one(command, capsys):
    with ProcessPoolExecutor(2) as pool:
        rows = dsfs.sweep(["ring:8", "missing.csv"], vary={"beta": [0.5, 99]}, executor=pool, grid=11,
                          progress=True)
    assert [(row["layout"], row["beta"], "error" in row) for row in rows] == [
        ("ring:8", 0.5, False), ("ring:8", 99, True), ("missing.csv", 0.5, True), ("missing.csv", 99, True)]
    assert command("map ring:8 --beta 0.5 --grid 11 --outputs none").items() <= rows[0].items()
    assert "100%" in capsys.readouterr().err


def test_workers_need_no_shared_disk():
    class Remote(ProcessPoolExecutor):
        def submit(self, function, *arguments):
            assert function is _run_job
            for name in ("pair.csv", "mix.csv"):
                Path(name).unlink()
            return super().submit(function, *arguments)

    Path("pair.csv").write_text("x,y,z\n1,1,0\n1,-1,0\n-1,0,0\n")
    Path("mix.csv").write_text("1,0\n0,1\n1,1\n")
    expected = dsfs.map("pair.csv", playback="matrix:mix.csv", grid=11).mean_envelopment
    with Remote(1) as pool:
        rows = dsfs.sweep(["pair.csv"], executor=pool, playback="matrix:mix.csv", grid=11)
    assert rows[0]["mean_envelopment"] == expected


def test_a_preset_s_count_varies_as_in_compare():
    rows = dsfs.sweep("ring:4,radius=3", vary={"count": [6, 9]}, grid=11)
    expected = dsfs.compare("ring:4,radius=3", vary={"count": [6, 9]}, grid=11)
    assert [(row["count"], row["sources"]) for row in rows] == [(6, 6), (9, 9)]
    assert [row["sweet_fraction"] for row in rows] == list(expected.sweet_fraction)


def test_workers_that_are_forked_during_a_map_finish():
    stop = threading.Event()

    def keep_mapping():
        while not stop.is_set():
            dsfs.map("ring:12", grid=21, pitch=time.monotonic() % 1)

    expected = dsfs.sweep("ring:8", vary={"beta": [0.5, 99]}, grid=11)
    thread = threading.Thread(target=keep_mapping)
    thread.start()
    try:
        for _ in range(6):
            with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
                assert dsfs.sweep("ring:8", vary={"beta": [0.5, 99]}, executor=pool, grid=11) == expected
    finally:
        stop.set()
        thread.join()


def test_ctrl_c_during_submission_cancels_what_was_submitted():
    futures = []

    class Interrupted:
        def submit(self, *_):
            if len(futures) == 2:
                raise KeyboardInterrupt
            futures.append(Future())
            return futures[-1]

    with pytest.raises(KeyboardInterrupt):
        dsfs.sweep("ring:8", vary={"beta": [0, 0.5, 1]}, executor=Interrupted(), grid=11)
    assert [future.cancelled() for future in futures] == [True, True]


def test_a_killed_worker_costs_only_the_unfinished_rows():
    class Unlucky(ProcessPoolExecutor):
        jobs = 0

        def submit(self, function, *arguments):
            self.jobs += 1
            return super().submit(os._exit, 1) if self.jobs == 3 else super().submit(function, *arguments)

    with Unlucky(1) as pool:
        rows = dsfs.sweep("ring:8", vary={"beta": [0, 0.25, 0.5, 1]}, executor=pool, grid=11)
    assert ["error" in row for row in rows] == [False, False, True, True]
    assert "worker failed" in rows[3]["error"]


@pytest.mark.parametrize("shares_disk", [True, False])
def test_each_run_is_a_task_and_a_large_file_travels_only_where_it_is_missing(shares_disk):
    sizes = []

    class Counting:
        def submit(self, function, *arguments):
            if not shares_disk:
                Path("mix.csv").unlink(missing_ok=True)
            sizes.append(len(pickle.dumps(arguments)))
            future = Future()
            future.set_result(function(*arguments))
            return future

    Path("mix.csv").write_text(f"# {shares_disk}\n" * 10_000 + "1,0\n0,1\n1,1\n")
    rows = dsfs.sweep("ring:3", vary={"beta": [0.5, 1]}, executor=Counting(), playback="matrix:mix.csv", grid=5)
    assert all("sweet_fraction" in row for row in rows)
    assert [size > 20_000 for size in sizes] == [False, False] + [True, True] * (not shares_disk)


def test_a_dask_cluster_survives_a_killed_worker():
    vary = {"beta": [step / 40 for step in range(40)]}
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster, \
            Client(cluster) as client:
        address, victim = next(iter(client.run(os.getpid).items()))
        killed = []

        def kill_when_busy():
            while not client.processing()[address]:
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            killed.append(victim)

        threading.Thread(target=kill_when_busy, daemon=True).start()
        rows = dsfs.sweep(["ring:12"], vary=vary, executor=client.get_executor(), grid=41)
    assert killed and rows == dsfs.sweep(["ring:12"], vary=vary, grid=41)
