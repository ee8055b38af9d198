"""Starts the designer and drives its page. The benchmark uses this too."""
import contextlib
import os
import shutil
import subprocess

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.support.ui import WebDriverWait


@contextlib.contextmanager
def server(program, *arguments):
    words = [program, "design", *arguments, "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            process.url = process.stdout.readline().strip()
            yield process
        finally:
            process.kill()


@contextlib.contextmanager
def browser(downloads, width=1024, height=768):
    options = webdriver.ChromeOptions()
    for flag in ("--headless=new", "--disable-dev-shm-usage", "--disable-gpu", "--disable-background-networking"):
        options.add_argument(flag)
    if os.geteuid() == 0:  # Chromium refuses to start its sandbox as root.
        options.add_argument("--no-sandbox")
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads),
                                              "profile.default_content_setting_values.automatic_downloads": 1})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                               {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        yield driver


class Page:
    def __init__(self, driver, url):
        self.driver = driver
        driver.get(url)
        self.settle()

    def __getitem__(self, selector):
        return self.driver.find_element("css selector", selector)

    def count(self, selector):
        return len(self.driver.find_elements("css selector", selector))

    def wait(self, condition):
        return WebDriverWait(self.driver, 60, 0.05).until(lambda _: condition())

    def settle(self):
        self.wait(lambda: self["#results"].get_attribute("aria-busy") == "false")

    def area(self):
        self.settle()
        return float(self["#sweet-area"].text.split()[0])

    def picture(self):
        return self.driver.execute_script("return document.getElementById('map').toDataURL()")

    def drag(self, selector, right_px, down_px):
        actions = webdriver.ActionChains(self.driver, duration=20).click_and_hold(self[selector])
        actions.move_by_offset(right_px // 2, down_px // 2).move_by_offset(right_px // 2, down_px // 2)
        actions.release().perform()

    def type(self, selector, text):
        self[selector].send_keys(webdriver.Keys.CONTROL, "a")
        self[selector].send_keys(text, webdriver.Keys.TAB)

    def drop(self, name, text):
        self.driver.execute_script("""
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([arguments[1]], arguments[0]));
            document.body.dispatchEvent(new DragEvent('drop', {dataTransfer, bubbles: true, cancelable: true}));
            """, name, text)

    def click_seat(self, right_px, down_px):
        webdriver.ActionChains(self.driver, duration=20).move_to_element(self["#drawing"]).move_by_offset(
            right_px, down_px).click().perform()
