import http.client
import json
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from designer import server

VENUE = {"format_version": 1, "layout": "ring:8", "grid": 5}


class Client:
    def __init__(self, process):
        self.process = process
        self.url = urlsplit(process.url)
        self.token = self.url.query.split("=")[1]

    def send(self, path, body=None, **headers):
        connection = http.client.HTTPConnection(self.url.netloc)
        connection.request("GET" if body is None else "POST", path, body, headers)
        with connection.getresponse() as response:
            return response.status, response.read()

    def ask(self, action, venue):
        return json.loads(self.send(f"/{self.token}/{action}", json.dumps(venue))[1].split(b"\0")[0])


@pytest.fixture
def client(program):
    Path("seats.csv").write_text("x,y\n1,1\n-1,1\n0,-1\n")
    with server(program, "ring:8", "--audience", "seats.csv", "--port", "0") as process:
        yield Client(process)


def test_it_listens_on_loopback_and_refuses_strangers(client):
    sockets = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
    assert [one[1] for one in sockets if one[1].endswith(f":{client.url.port:04X}") and one[3] == "0A"] == [
        f"0100007F:{client.url.port:04X}"]
    page = "/?" + client.url.query
    assert client.send(page)[0] == client.send(f"/{client.token}/main.js")[0] == 200
    for path in ("/", "/?token=", "/?token=" + "0" * 32, "/main.js", f"/{client.token[:-1]}/main.js"):
        assert client.send(path)[0] == 403
    assert client.send("/map", json.dumps(VENUE))[0] == 403
    assert client.send(page, Host="other.invalid")[0] == 403
    for origin in ("http://other.invalid", "null", f"http://127.0.0.1:{client.url.port + 1}"):
        assert client.send(f"/{client.token}/map", json.dumps(VENUE), Origin=origin)[0] == 403
    assert client.send(f"/{client.token}/../seats.csv")[0] == 404


def test_no_request_names_a_path_and_nothing_is_written(client):
    Path("private.csv").write_text("x,y\n7,1\n-1,1\n0,-1\n")
    for key, text in [("layout", "{}"), ("audience", "{}"), ("hrtf", "{}"), ("feeds", "{}"), ("playback", "matrix:{}")]:
        venue = VENUE | {key: text.format(Path("private.csv").resolve())}
        for action in ("map", "set", "open?name=v.dsfs", "listen?at=0,0", "download?name=venue.dsfs"):
            assert "nor a file of the designer's command line" in client.ask(action, venue)["error"]
    assert "command line" in client.ask("set?--audience=private.csv", VENUE)["error"]
    assert b"command line" in client.send(f"/{client.token}/open", "private.csv")[1]
    assert "no such download" in client.ask("download?name=other.csv", VENUE)["error"]
    for action in ("map", "optimize", "download?name=report.html", "download?name=layout.csv", "listen?at=0,0"):
        assert "error" not in client.ask(action, VENUE | {"signal": "private.csv"})
    assert sorted(path.name for path in Path().iterdir()) == ["private.csv", "seats.csv"]


def test_bodies_grids_and_work_have_limits(client):
    assert client.send(f"/{client.token}/map", b" " * (4 * 2**20 + 1))[0] == 413
    assert client.send(f"/{client.token}/map", b"", **{"Content-Encoding": "gzip"})[0] == 411
    assert "at most 401 points" in client.ask("map", VENUE | {"grid": 402})["error"]
    assert "at most 401 points" in client.ask("map?grid=402", VENUE)["error"]
    assert "at most 1000 loudspeakers" in client.ask("map", VENUE | {"layout": "sphere:1001"})["error"]
    slow = VENUE | {"layout": "ring:24", "grid": 401, "playback": "ambisonics:1"}
    with ThreadPoolExecutor(7) as pool:
        answers = [pool.submit(client.ask, f"map?lane={lane}", slow) for lane in range(7)]
        while not any(one.done() for one in answers):
            time.sleep(0.01)
        while not all(one.done() for one in answers):
            for lane in range(7):
                client.ask(f"stop?lane={lane}", {})
            time.sleep(0.05)
    assert sum("busy" in one.result().get("error", "") for one in answers) == 1
    assert sum("superseded" in one.result() for one in answers) == 6


def test_a_port_in_use_bad_input_and_ctrl_c(client, program):
    for words, cause in [(["--port", str(client.url.port)], "already in use"), (["--port", "70000"], "0 to 65535"),
                         (["missing.csv"], "missing.csv"), (["--room", "2x2x2,1"], "outside the box")]:
        other = subprocess.run([program, "design", "--no-browser", *words], capture_output=True, text=True, timeout=60)
        assert (other.returncode, other.stdout) == (2, "")
        assert cause in other.stderr
    client.process.send_signal(signal.SIGINT)
    assert client.process.wait(60) == 0
