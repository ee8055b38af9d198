"""Draws venues with only the pointer and the keyboard."""
import contextlib
import random
import zipfile

import pytest
from designer import Page, browser, server
from selenium.webdriver import Keys

BOX = "".join(f"v {x} {y} {z}\n" for x in (0, 9) for y in (0, 7) for z in (0, 4)) + (
    "f 1 2 4 3\nf 5 6 8 7\nf 1 2 6 5\nf 3 4 8 7\nf 1 3 7 5\nf 2 4 8 6\n")


@pytest.fixture
def page(program, tmp_path):
    with browser(tmp_path, 1280, 720) as driver, contextlib.ExitStack() as stack:
        yield Page(driver, stack.enter_context(server(program)).url)
        assert [entry for entry in driver.get_log("browser") if entry["level"] == "SEVERE"] == []


def create(page, kind):
    page["#kind"].send_keys(kind)
    page["#create"].click()
    page.wait(lambda: page["#venue-name"].text == kind)
    page.type("#option-audience", page["#option-audience"].get_attribute("value"))
    page.settle()


def downloaded(page, folder, name="venue.dsfs"):
    page.settle()
    (folder / name).unlink(missing_ok=True)
    page[f"[data-download='{name}']"].click()
    page.wait(lambda: (folder / name).exists() and (folder / name).stat().st_size > 0)
    return folder / name


def assert_repeats(page, result):
    assert 100 * result["enveloped_fraction"] == pytest.approx(float(page["#enveloped-share"].text), abs=0.51)


def test_a_living_room_with_a_sofa_off_centre_a_curtain_and_7_1_4(page, command, tmp_path):
    create(page, "Living room")
    page.drag("[data-central-seat]", 20, 20)
    page.settle()
    page["[data-wall='1']"].send_keys(Keys.SHIFT)
    page["#inspector select"].send_keys("curtain")
    page.wait(lambda: "wall2=curtain" in page["#option-surface"].get_attribute("value"))
    page.type("#preset", "7.1.4")
    page.wait(lambda: page.count("[data-channel]") == 11)
    result = command("map --outputs none", downloaded(page, tmp_path))
    assert_repeats(page, result)
    (low, high), surfaces = result["walls_m"], {one["name"]: one for one in result["room"]["surfaces"]}
    assert (result["sources"], page["#errors"].text) == (11, "")
    assert [b - a for a, b in zip(low, high)] == pytest.approx([6, 4.5, 2.6])
    assert high[1] > -low[1] + 0.3
    assert surfaces["wall2"]["absorption"][0] == 0.45


def test_a_fan_shaped_hall_with_a_planned_system(page, command, tmp_path):
    create(page, "Hall")
    page.drag("[data-room-corner='2']", -20, 0)
    page.settle()
    page.drag("[data-room-corner='3']", 20, 0)
    page.settle()
    before = page["#option-room"].get_attribute("value")
    page.drag("[data-room-corner='0']", -150, 150)
    page.wait(lambda: "Nothing was changed" in page["#errors"].text)
    assert page["#option-room"].get_attribute("value") == before
    page.type("#counts", "4")
    page["#run-plan"].click()
    page.wait(lambda: page.count("[data-count]"))
    page["[data-count='4']"].click()
    page.wait(lambda: page.count("[data-channel]") == 7)
    result = command("map --outputs none", downloaded(page, tmp_path))
    assert_repeats(page, result)
    assert result["room"]["volume_m3"] > 24 * 18 * 10
    assert result["sources"] == 7


def test_the_geometry_stays_with_the_venue_through_edits_undo_and_a_reload(page):
    def options(*keys):
        page.settle()
        return [page[f"#option-{key}"].get_attribute("value") for key in keys]

    page.drop("box.dsfs", "layout: ring:6,radius=2\nroom: 8x6x3,0.4\nsurface: {left: curtain}\naudience: rect:2x1\n"
                          "face: 4,0\naim: 1,0,0.5\ngrid: 11\n")
    page.wait(lambda: page.count("[data-room-corner]") == 4)
    page["[data-wall='1']"].send_keys("+")
    assert options("room", "t60", "surface") == ["plan:4,-3;4,3;0,3;-4,3;-4,-3", "0.4", "wall2=curtain;wall3=curtain"]
    page["[data-room-corner='2']"].send_keys(Keys.LEFT)
    page.settle()
    page.driver.refresh()
    page.settle()
    page["#undo"].click()
    page["[data-central-seat]"].send_keys(Keys.UP, Keys.UP)
    assert options("room", "face", "aim") == ["plan:3.8,-3;3.8,3;-0.2,3;-4.2,3;-4.2,-3", "3.8,0", "0.8,0,0.5"]
    page["[data-audience-corner='0']"].send_keys(Keys.LEFT)
    assert options("audience") == ["polygon:1,0.6;-1,0.5;-1,-0.5;1,-0.5"]

    # Aiming one loudspeaker gives each its own aim, and the common one must not return when the seat moves.
    page["[data-channel='1']"].send_keys("[")
    page["[data-central-seat]"].send_keys(Keys.DOWN)
    assert options("face", "aim") == ["3.9,0", ""]

    page.drop("three.csv", "x,y\n2,0\n-1,2\n-1,-2\n")
    page.wait(lambda: page.count("[data-channel]") == 3)
    assert (page.count("[data-room-corner]"), page.count("[data-audience-corner]"), page["#errors"].text) == (5, 4, "")


def test_a_dropped_model_leaves_in_the_archive(page, command, tmp_path):
    page.drop("my room.obj", BOX)
    page.wait(lambda: "252 m³" in page["#room-facts"].text)
    zipfile.ZipFile(downloaded(page, tmp_path, "venue.zip")).extractall(tmp_path / "unpacked")
    assert_repeats(page, command("map --outputs none", tmp_path / "unpacked/venue.dsfs"))


def test_random_edits_never_leave_the_page_stuck_or_the_download_invalid(page, command, tmp_path):
    create(page, "Living room")
    draw = random.Random(26)
    keys = [Keys.UP * 9, Keys.DOWN * 9, Keys.LEFT, Keys.RIGHT, Keys.PAGE_UP * 9, "+", Keys.DELETE, Keys.CONTROL + "z"]
    for count in range(1, 201):
        page.driver.execute_script("""
            const all = document.querySelectorAll('#drawing [tabindex]');
            all[Math.floor(arguments[0] * all.length)].focus();""", draw.random())
        page.driver.switch_to.active_element.send_keys(draw.choice(keys))
        if count % 50 == 0:
            page.driver.refresh()
            assert_repeats(page, command("map --outputs none", downloaded(page, tmp_path)))
