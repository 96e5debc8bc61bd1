"""A report in Chromium, read as a person would: by what is on the screen."""

import io
import math
import re

from PIL import Image
from selenium import webdriver
from selenium.webdriver.common.by import By


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = "/usr/bin/chromium"
    for flag in ["headless", "no-sandbox", "disable-dev-shm-usage", "window-size=1200,1000"]:
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService("/usr/bin/chromedriver"))


class Page:
    def __init__(self, browser, folder):
        # Alone in its folder, it can lean on no other result.
        self.file = folder / "alone/report.html"
        self.file.parent.mkdir(exist_ok=True)
        self.file.write_bytes((folder / "report.html").read_bytes())
        assert self.file.stat().st_size < 10_000_000
        self.browser = browser
        browser.get(self.file.as_uri())
        assert self.script("return performance.getEntriesByType('resource').length") == 0
        assert self.script("return [...document.images].every((image) => image.naturalWidth)")

    def script(self, text, *arguments):
        result = self.browser.execute_script(text, *arguments)
        assert self.browser.get_log("browser") == []
        return result

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def rows(self, selector):
        cells = "(row) => [...row.cells].map((cell) => cell.textContent)"
        return self.script(f"return [...document.querySelectorAll('{selector} tr')].map({cells})")

    def map(self, section, number=0):
        return Map(self, self.all(f"#{section} .map")[number])

    def curve(self, figure, style):
        """The points of the visible curve of this style, read off the axes' labels."""
        svg = figure.find_element(By.TAG_NAME, "svg")
        source = svg.get_attribute("outerHTML")

        def axis(pattern):
            (start, low), *_, (end, high) = [map(float, t) for t in re.findall(pattern, source)]
            return lambda place: low + (float(place) - start) * (high - low) / (end - start)

        x = axis(r'd="M([\d.]+),[\d.]+V[\d.]+"></path><text[^>]*>([^<]+)')
        y = axis(r'd="M[\d.]+,([\d.]+)H[\d.]+"></path><text[^>]*>([^<]+)')
        (path,) = svg.find_elements(By.CSS_SELECTOR, f"path.{style}:not([hidden])")
        points = re.findall(r"([\d.]+),([\d.]+)", path.get_attribute("d"))
        return [(x(across), y(up)) for across, up in points]


class Map:
    def __init__(self, page, figure):
        self.page = page
        self.figure = figure
        self.window = figure.find_element(By.CLASS_NAME, "window")

    def colour_at(self, east, north):
        """At these shares of the map's width and height."""
        self.page.script("arguments[0].scrollIntoView({block: 'center'})", self.window)
        picture = Image.open(io.BytesIO(self.window.screenshot_as_png)).convert("RGB")
        return picture.getpixel((east * picture.width, (1 - north) * picture.height))

    def label_at(self, east, north):
        """The legend's entry for the colour there, or None for bare ground."""
        colour = self.colour_at(east, north)
        entries = {None: [colour[1]] * 3}
        for item in self.figure.find_elements(By.CSS_SELECTOR, ".legend li"):
            swatch = item.find_element(By.TAG_NAME, "i").value_of_css_property("background-color")
            *parts, opacity = map(float, re.findall(r"[\d.]+", swatch))
            entries[item.text] = [opacity * part + (1 - opacity) * 210 for part in parts]
        return min(entries, key=lambda label: math.dist(entries[label], colour))

    def range_at(self, east, north):
        numbers = list(map(float, re.findall(r"[\d.]+", self.label_at(east, north))))
        return (*numbers, math.inf)[:2]

    def metres_across(self):
        """By the scale bar."""
        scale = self.figure.find_element(By.CLASS_NAME, "scale")
        length, unit = scale.text.split()
        bar = scale.find_element(By.TAG_NAME, "i").rect["width"]
        return float(length) * {"m": 1, "km": 1000}[unit] * self.window.rect["width"] / bar
