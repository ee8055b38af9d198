import contextlib
import re

import pytest
from designer import Page, browser, server
from selenium.webdriver import ActionChains, Keys


@pytest.fixture
def start(program, tmp_path):
    with browser(tmp_path) as driver, contextlib.ExitStack() as stack:
        yield lambda line: Page(driver, stack.enter_context(server(program, *line.split())).url)
        assert [entry for entry in driver.get_log("browser") if entry["level"] == "SEVERE"] == []


def cell(row, heading):
    return f"tbody tr:nth-child({row}) [aria-label='{heading}']"


def value(page, row, heading):
    return page[cell(row, heading)].get_attribute("value")


def download(page, folder, name):
    page[f"[data-download='{name}']"].click()
    page.wait(lambda: (folder / name).exists() and (folder / name).stat().st_size > 0)
    return folder / name


def test_a_drag_changes_the_map_and_can_be_saved_undone_and_reloaded(start, command, tmp_path):
    page = start("ring:12 --source line")
    before, picture = page.area(), page.picture()
    assert before == pytest.approx(50.5, rel=0.1)  # The reference model's.
    page.drag("[data-channel='1']", 0, 90)
    after = page.area()
    assert after < before - 1
    assert page.picture() != picture
    assert page["#sweet-change"].text.startswith("−")
    assert command("map --outputs none", download(page, tmp_path, "venue.dsfs"))["sweet_area_m2"] == pytest.approx(
        after, abs=0.006)
    for name in ("layout.csv", "layout.json", "layout.yaml"):
        assert command("map --source line --outputs none", download(page, tmp_path, name))[
            "sweet_area_m2"] == pytest.approx(after, abs=0.02)
    assert "<h2>Maps" in download(page, tmp_path, "report.html").read_text()
    page.driver.refresh()
    assert page.area() == after
    page["#undo"].click()
    assert page.area() == before
    ActionChains(page.driver).key_down(Keys.CONTROL).send_keys("y").key_up(Keys.CONTROL).perform()
    assert page.area() == after
    assert page.driver.execute_script("return document.documentElement.scrollWidth") <= 1024


def test_edits_by_key_table_and_symmetry(start):
    page = start("ring:4,radius=2,offset=45 --directivity typical")
    page["#symmetry"].click()
    page["[data-channel='1']"].click()
    ActionChains(page.driver).send_keys(Keys.ARROW_LEFT, Keys.PAGE_UP).perform()
    assert [value(page, row, "Left m") for row in (1, 4)] == ["1.51", "-1.51"]
    assert [value(page, row, "Up m") for row in (1, 2, 4)] == ["0.10", "0.00", "0.10"]
    page.settle()
    page.drag("#aim-handle", 60, -28)
    page.settle()
    assert float(value(page, 1, "Aim °")) == pytest.approx(-90, abs=3)
    assert float(value(page, 4, "Aim °")) == -float(value(page, 1, "Aim °"))
    page.type(cell(2, "Gain dB"), "-6")
    page["#mute"].click()
    assert [value(page, row, "Gain dB") for row in (1, 2, 3)] == ["0.0", "muted", "muted"]
    page["#mute"].click()
    assert value(page, 3, "Gain dB") == "-6.0"
    page["#remove"].click()
    assert page.count("[data-channel]") == 2
    page["#add"].click()
    assert page.count("[data-channel]") == 3
    page.type(cell(1, "Up m"), "high")
    assert "'high' is not a number" in page["#errors"].text


def test_files_and_errors_leave_the_last_good_map(start):
    page = start("")
    page.drop("<b>.csv", "name,x,y\n<img src=x>,2,0\nB,0,2\nC,-2,0\nD,0,-2\nE,1.5,1.5\n")
    page.wait(lambda: page.count("[data-channel]") == 5)
    area, picture = page.area(), page.picture()
    assert (value(page, 1, "Name"), page["#venue-name"].text, page.count("img, h1 b")) == ("<img src=x>", "<b>.csv", 0)
    page.drop("bad.csv", "x,y\n1,2\n3,oops\n")
    page.wait(lambda: "bad.csv" in page["#errors"].text and "oops" in page["#errors"].text)
    page.type("#option-room", "large")
    page.wait(lambda: "large" in page["#option-room ~ .error"].text)
    assert (page.area(), page.picture()) == (area, picture)
    page.type("#option-room", "3x3x3,0.3")
    page.wait(lambda: "outside the box" in page["#errors"].text)
    assert (page.area(), page["#option-room"].get_attribute("value")) == (area, "")
    page.drop("hall.dsfs", "format_version: 1\nlayout: ring:8\nroom: 12x12x5,0.6\n")
    page.wait(lambda: page.count(".walls") == 1 and page["#errors"].text == "")
    page.type("#preset", "7.1.4,radius=3")
    page.wait(lambda: page.count("[data-channel]") == 11)
    assert page["#option-room"].get_attribute("value") == "12x12x5,0.6"


def test_a_seat_shows_its_cues_and_plays_at_the_centres_level(start, command):
    page = start("ring:12")
    page.driver.execute_script("""
        window.started = [];
        const start = AudioBufferSourceNode.prototype.start;
        AudioBufferSourceNode.prototype.start = function () {
          const power = (ear) => this.buffer.getChannelData(ear).reduce((sum, x) => sum + x * x, 0);
          started.push([power(0), power(1)]);
          start.call(this);
        };""")
    page.click_seat(-120, 0)
    page.wait(lambda: page.count(".curve") == 2)
    at = page["#seat-text"].text.split(" at ")[1].split(" m ")[0].replace(" ", "")
    assert f"IC: {command('probe ring:12 --at=' + at)['seats'][0]['ic']:.2f}" in page["#bands"].text
    page["#hear-seat"].click()
    page.wait(lambda: page["#hear-seat"].get_attribute("aria-pressed") == "true")
    seat, centre = page.driver.execute_script("return started")
    assert sum(seat) == pytest.approx(sum(centre), rel=0.01)
    assert seat[0] > 1.3 * seat[1]
    assert centre[0] == pytest.approx(centre[1], rel=0.1)
    page["#hear-centre"].click()
    assert page["#hear-centre"].get_attribute("aria-pressed") == "true"


def test_advice_and_the_optimiser_apply_and_can_be_undone(start):
    page = start("5.1,radius=3 --beta 0.5 --grid 41")
    before = page.area()
    page["#optimize"].click()
    page.wait(lambda: "took the sweet share" in page["#optimized"].text)
    assert page.area() > before + 1
    page["#undo"].click()
    assert page.area() == before

    page = start("ring:8,radius=3 --room 12x12x5,0.4 --audience circle:2.5 --grid 41")
    before = page.area()
    promised = int(page.wait(lambda: page.count("#advice button") and page["#advice button span"].text).split()[0])
    page["#advice button"].click()
    page.wait(page["#undo"].is_enabled)
    page.settle()
    assert int(page["#enveloped-share"].text) == pytest.approx(promised, abs=2)
    page["#undo"].click()
    assert page.area() == before


def test_an_old_answer_never_replaces_a_newer_one(start, command):
    page = start("ring:12 --source line")
    page.driver.execute_script("""
        const send = fetch;
        window.fetch = async (url, request) => {
          const response = await send(url, request);
          if (url.endsWith('grid=') && !window.release) await new Promise((done) => { window.release = done; });
          return response;
        };""")
    page.type(cell(1, "Gain dB"), "12")
    page.wait(lambda: page.driver.execute_script("return Boolean(window.release)"))
    page["#undo"].click()
    area = page.area()
    page.driver.execute_async_script("release(); setTimeout(arguments[0], 300)")
    assert float(page["#sweet-area"].text.split()[0]) == area == round(
        command("map ring:12 --source line --outputs none")["sweet_area_m2"], 2)


def test_a_tiny_sweet_area_is_not_shown_as_none(start, command):
    line = "ring:12 --radius 0.03 --hrtf sphere"
    area_m2 = command(f"map {line} --outputs none")["sweet_area_m2"]
    assert 0 < area_m2 < 0.005
    assert start(line).area() == float(f"{area_m2:.1g}")


def test_a_loudspeaker_shows_its_miss_and_coverage_and_is_marked_beyond_30_degrees(start, tmp_path):
    (tmp_path / "side.csv").write_text("x,y,z,aim_azimuth,aim_elevation\n0,7.8,3,-90,0\n0,-7.8,3,90,-12.7\n")
    page = start(f"{tmp_path / 'side.csv'} --audience rect:16x11 --directivity cover:90x60 --grid 21")
    page["[data-channel='1']"].click()
    # The example of docs/model.md misses by 12.7° and covers 0.89.
    miss_deg, coverage = re.search(r"by (\d+)°, and covers (\d+) %", page["#aim-text"].text).groups()
    assert (int(miss_deg), int(coverage), page.count(".misses")) == (13, pytest.approx(89, abs=3), 0)
    page.type(cell(1, "Tilt °"), "22")
    page.wait(lambda: "by 35°, and covers 0 %" in page["#aim-text"].text)
    assert page.count("[data-channel].misses") == page.count("[data-channel='1'].misses") == 1


def test_a_column_keeps_its_curve_and_limit_through_edits_and_limits_bring_the_spl(start, command, tmp_path):
    page = start("ring:4,radius=5 --raise 2 --source column --length 2 --audience rect:5x5 --grid 21")

    def joints():
        page.settle()
        return [len(line.get_attribute("points").split())
                for line in page.driver.find_elements("css selector", "#section .column")]

    def offers_spl():
        page.settle()
        return page.count("#quantity [value=spl_db]") == 1

    page["[data-channel='1']"].click()
    page.type("#own-splay", "2 4 8")
    page.type("#own-length", "1.5")
    page.type("#own-max_spl_db", "110")
    page.drag("[data-channel='1']", 20, 0)
    assert (joints(), offers_spl()) == ([5, 2, 2, 2], False)
    page.type("#own-splay", "steep")
    page.wait(lambda: "Nothing was changed" in page["#errors"].text)
    assert [page[f"#own-{key}"].get_attribute("value") for key in ("splay", "length", "max_spl_db")] == [
        "2 4 8", "1.5", "110"]

    for channel in (2, 3, 4):
        page[f"[data-channel='{channel}']"].click()
        assert page["#own-length"].get_attribute("value") == "2"
        page.type("#own-max_spl_db", "120")
    assert offers_spl()
    before = page.picture()
    page["#quantity"].send_keys("SPL")
    result = command("map --outputs none", download(page, tmp_path, "venue.dsfs"))
    assert (result["loudspeakers"][0]["splay_deg"], result["limiting_channel"]) == ([2, 4, 8], 1)
    assert f"{result['lowest_spl_db']:.1f} dB at the quietest" in page["#spl"].text
    assert float(page["#bar-low"].text) < result["mean_spl_db"] < float(page["#bar-high"].text.split()[0])
    assert page.picture() != before
    page["#undo"].click()
    assert (offers_spl(), page["#spl"].text, page["#quantity"].get_attribute("value")) == (False, "", "ild_db")
