import http.client
import json
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import quote, urlsplit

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
        return self.ask_about(action, json.dumps(venue))

    def ask_about(self, action, body):
        return json.loads(self.send(f"/{self.token}/{action}", body)[1].split(b"\0")[0])

    def hold(self, name, body):
        return self.ask_about(f"hold?name={quote(name)}", body)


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


def corners(*points):
    return [{"x": x, "y": y} for x, y in points]


def test_a_box_comes_with_its_corners_around_the_central_seat(client):
    centred = client.ask("set", VENUE | {"room": "8x6x3,0.4", "audience": "rect:2x1"})["geometry"]
    assert centred == {
        "room": {"corners": corners((4, -3), (4, 3), (-4, 3), (-4, -3)), "floor_m": -1.2, "height_m": 3,
                 "wall_names": ["front", "left", "rear", "right"], "box_t60_s": [0.4]},
        "audience": corners((1, 0.5), (-1, 0.5), (-1, -0.5), (1, -0.5))}
    room = client.ask("fit", VENUE | {"room": "8x6x3,6,5,4,3,2,1", "room_seat": "3,2,1"})["geometry"]["room"]
    assert room["corners"] == corners((5, -2), (5, 4), (-3, 4), (-3, -2))
    assert (room["floor_m"], room["box_t60_s"]) == (-1, [6, 5, 4, 3, 2, 1])


def test_a_plan_and_all_blocks_are_placed_as_the_venue_is(client):
    blocks = [{"block": name, "x": x, "y": y, "z": z}
              for name, z in [("stalls", 1), ("balcony", 3)] for x, y in [(3, 0), (0, 2), (0, -2)]]
    venue = {"room": "plan:9,0;-5,6;-5,-6", "room_height": 5, "floor": 0, "center": "1,0,1", "audience": blocks,
             "block": "balcony", "loudspeakers": [{"x": 3, "y": 0, "z": 1}]}
    assert client.ask("open?name=hall.dsfs", venue)["geometry"] == {
        "room": {"corners": corners((8, 0), (-6, 6), (-6, -6)), "floor_m": -1, "height_m": 5,
                 "wall_names": ["wall1", "wall2", "wall3"]},
        "audience": [corner | {"x": corner["x"] - 1, "z": corner["z"] - 1} for corner in blocks]}


def test_only_what_can_be_dragged_has_geometry(client):
    assert client.ask("start", {})["geometry"] == {"audience": corners((1, 1), (-1, 1), (0, -1))}
    for options in ({}, {"room": "dome:5", "t60": 1, "audience": "circle:1"}, {"room": "200,0.5", "aim": "across"},
                    {"layout": "5.1", "only": "surround", "aim": "1,2,3"}):
        assert client.ask("set", VENUE | options)["geometry"] == {"audience": []}
    assert client.ask("set?--face=4,1&--aim=1,2,3", VENUE)["geometry"] == {
        "audience": [], "face": {"x": 4, "y": 1}, "aim": {"x": 1, "y": 2, "z": 3}}


def test_the_searches_return_their_venues_with_geometry(client):
    venue = VENUE | {"layout": "ring:4,radius=1.5", "audience": "rect:1x1"}
    seats = corners((0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5))
    assert client.ask("optimize?--free=aims", venue | {"directivity": "cardioid"})["geometry"] == {"audience": seats}
    plan, = client.ask("plan?--count=4", {"room": "6x4x3,0.3", "audience": "rect:1x1", "grid": 5})["plans"]
    assert plan["geometry"]["room"]["corners"] == corners((3, -2), (3, 2), (-3, 2), (-3, -2))
    assert plan["geometry"]["audience"] == seats


def test_a_dropped_model_gets_a_seat_over_the_middle_of_its_floor(client):
    held = client.hold("Tent.OBJ", "v 2 -1 5\nv 10 -1 5\nv 2 5 5\nv 2 -1 9\nf 1 2 3\nf 1 2 4\nf 1 3 4\nf 2 3 4\n")
    assert (held["option"], held["seat_m"]) == ("--room", {"x": 6, "y": 2, "z": 6.2})
    assert held["path"].endswith("/Tent.OBJ")
    assert "torn.obj, line 2" in client.hold("torn.obj", "v 0 0 0\nf 1 2 3\n")["error"]


def test_layouts_and_venues_are_for_no_option(client):
    # "frequency" in quotes is also the word by which the balloon reader knows EASE's text.
    for name, body in [("a.csv", "x,y\n1,2\n"), ("bad.csv", "x,y\n1,oops\n"), ("empty.csv", ""),
                       ("a.xlsx", b"PK\3\4\0"), ("a.dsfs", json.dumps(VENUE)),
                       ("quoted.csv", 'name,x,y\n"frequency",1,2\n')]:
        held = client.hold(name, body)
        assert held["option"] == "" and held["path"].endswith(name)


@pytest.mark.parametrize("name, body, cause", [
    ("cut.bin", b"\x41\xBD\x0A\0" + bytes(20), "within its header"),
    ("unsigned.CF2", b"nothing", "no directivity that dsfs reads"),
    ("ease.txt", '"FileType","Speaker Types"\n"Frequency",1000\n"10",0,0\n', "the rotation is 10"),
    ("page.sofa", "<html></html>", "not a SOFA file")])
def test_a_damaged_file_gets_the_error_of_its_own_reader(client, name, body, cause):
    held = client.hold(name, body)
    error = client.ask("map", VENUE | {held["option"].removeprefix("--"): held["path"]})["error"]
    assert name in error and cause in error


def test_real_heads_and_balloons_are_held_for_their_options(client, shared):
    balloons = ["IF2108.CF1", "IF2108.CF2", "ITA_Dodecahedron.sofa", "clf2_passive_point.tab", "ease_sample.txt"]
    options = {f"loudspeakers/{name}": "--directivity" for name in balloons} | {"hrtf/ku100_circ360.sofa": "--hrtf"}
    for name, option in options.items():
        held = client.hold(Path(name).name, (shared / name).read_bytes())
        assert held["option"] == option
        assert "error" not in client.ask("map", VENUE | {option.removeprefix("--"): held["path"]})


def test_a_port_in_use_bad_input_and_ctrl_c(client, program):
    for words, cause in [(["--port", str(client.url.port)], "already in use"), (["--port", "70000"], "0 to 65535"),
                         (["missing.csv"], "missing.csv"), (["--room", "2x2x2,1"], "outside the box")]:
        other = subprocess.run([program, "design", "--no-browser", *words], capture_output=True, text=True, timeout=60)
        assert (other.returncode, other.stdout) == (2, "")
        assert cause in other.stderr
    client.process.send_signal(signal.SIGINT)
    assert client.process.wait(60) == 0
