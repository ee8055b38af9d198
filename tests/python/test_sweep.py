import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from distributed import Client, LocalCluster

import dsfs
from dsfs._sweep import _run_jobs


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
            assert function is _run_jobs
            for name in ("pair.csv", "mix.csv"):
                Path(name).unlink()
            return super().submit(function, *arguments)

    Path("pair.csv").write_text("x,y,z\n1,1,0\n1,-1,0\n-1,0,0\n")
    Path("mix.csv").write_text("1,0\n0,1\n1,1\n")
    expected = dsfs.map("pair.csv", playback="matrix:mix.csv", grid=11).mean_envelopment
    with Remote(1) as pool:
        rows = dsfs.sweep(["pair.csv"], executor=pool, playback="matrix:mix.csv", grid=11)
    assert rows[0]["mean_envelopment"] == expected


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
