"""report.html in Chromium. The expected values are those of exact solutions."""

import csv
import json
import math
import re

import numpy as np
import pytest
from page import Page, start_browser
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from support import THALWEG, call, run_case, write_grid

CELERITY = math.sqrt(9.81 * 4)
DAM_BREAK = """
title: Ritter
mesh: {rectangle: {x: [1000, 1400], y: [0, 100], cells: [400, 10], shape: raster}}
initial: {depth: [{value: 4, where: x < 1100}]}
time: {end: 12}
output: {every: 3, gauge_every: 0.1, gauges: [{name: toe, x: 1130.5, y: 85}]}
"""


def ritter(x, time):
    """The depth at x from the dam."""
    return min(4, max(0, 2 * CELERITY - x / time) ** 2 / (9 * 9.81))


@pytest.fixture(scope="module")
def browser():
    with start_browser() as started:
        yield started


@pytest.fixture
def report(browser, tmp_path):
    def open_report(text, *settings, flags=(), **more):
        options = [word for setting in settings for word in ("--set", setting)]
        return Page(browser, run_case(tmp_path, text, *options, *flags, **more))

    return open_report


def assert_within(value, bounds):
    assert bounds[0] <= value <= bounds[1]


@pytest.mark.parametrize(
    "setting",
    [
        "mesh.rectangle.shape=raster",
        "mesh.rectangle.shape=triangles",
        "mesh.rectangle.shape=quads",
        "output.variables=[depth]",
    ],
)
def test_the_maps_show_ritters_dam_break(report, setting):
    page = report(DAM_BREAK, setting)
    depth = page.map("max-depth")
    assert_within(4, depth.range_at(0.1, 0.3))
    for x in [20, 50]:
        assert_within(ritter(x, 12), depth.range_at((100 + x) / 400, 0.3))
    assert depth.label_at(0.9, 0.3) is None
    assert depth.metres_across() == pytest.approx(400, rel=0.01)

    arrival = page.map("arrival-time")
    speed = 2 * CELERITY - math.sqrt(9 * 9.81 * 0.05)  # Of the depth that counts as arrival.
    assert arrival.label_at(0.1, 0.3) == "wet at the start"
    for time in [2.5, 7.5]:
        assert_within(time, arrival.range_at((100 + speed * time) / 400, 0.3))

    window, gauge = depth.window.rect, page.find("#max-depth .gauge").rect
    assert (gauge["x"] + 4 - window["x"]) / window["width"] == pytest.approx(130.5 / 400, abs=0.005)
    assert (gauge["y"] + 4 - window["y"]) / window["height"] == pytest.approx(0.15, abs=0.01)


def test_the_slider_goes_through_the_saved_times(report):
    page = report(DAM_BREAK)
    slider, frames = page.find("input[type=range]"), page.map("frames")
    slider.send_keys(Keys.HOME)
    assert page.find(".slider output").text == "t = 0 s"
    assert frames.label_at(0.28, 0.3) is None
    for time in [3, 6, 9, 12]:
        slider.send_keys(Keys.RIGHT)
        assert page.find(".slider output").text == f"t = {time} s"
        assert_within(ritter(5 * time, time), frames.range_at((100 + 5 * time) / 400, 0.3))
        assert frames.label_at((110 + 2 * CELERITY * time) / 400, 0.3) is None
    page.find(".slider button").click()
    assert slider.get_attribute("value") != "4"


def test_zooming_keeps_the_scale_true(report):
    depth = report(DAM_BREAK).map("max-depth")
    depth.figure.find_element(By.TAG_NAME, "button").click()
    assert depth.metres_across() == pytest.approx(200, rel=0.01)
    assert_within(ritter(50, 12), depth.range_at(0.25, 0.3))


@pytest.mark.parametrize("shape", ["raster", "triangles"])
def test_north_is_up_and_the_light_comes_from_the_north_west(report, shape):
    page = report(f"""
mesh: {{rectangle: {{x: [0, 100], y: [0, 100], cells: [50, 50], shape: {shape}}}}}
bed: "max(0, 10 - 0.5 * sqrt((x - 50)^2 + (y - 30)^2))"
initial: {{depth: [{{value: 1, where: "y > 90"}}]}}
time: {{end: 0.1}}""")
    depth = page.map("max-depth")
    assert depth.label_at(0.5, 0.96) is not None
    assert depth.colour_at(0.42, 0.38) > depth.colour_at(0.1, 0.6) > depth.colour_at(0.58, 0.22)


def test_over_a_lake_the_change_of_depth_is_shown(report):
    page = report(DAM_BREAK, "initial={depth: 'x < 1200 ? 100.6 : 100'}", "time.end=3")
    change = page.map("frames", 1)
    for east, word in [(0.4, "fall"), (0.6, "rise")]:
        assert change.label_at(east, 0.3).startswith(word)
        assert_within(0.3, change.range_at(east, 0.3))


def test_gauges_stand_beside_their_observations(report, tmp_path):
    # Rain of 1 mm/s on a flat tank. The record is 2 mm too high, and then 4 mm too low.
    (tmp_path / "record.csv").write_text("time,depth (mm)\n10,12\n50,46\n500,0\n")
    (tmp_path / "peaks.csv").write_text("name,max_level\na,7.35\nb,7\n")
    (tmp_path / "arrivals.csv").write_text("name,arrival_time (min)\nb,1\n")
    page = report("""
mesh: {rectangle: {x: [0, 10], y: [0, 10], cells: [5, 5]}}
bed: 7
rain: 3600
time: {end: 100, step: 0.1}
output: {gauges: [{name: a, x: 1, y: 1}, {name: b, x: 9, y: 9}], arrival_depth: 0.04995}
expect:
  checks:
    - {series: {file: record.csv}, gauge: b, field: depth}
    - {peaks: peaks.csv}
    - {arrivals: arrivals.csv}""")
    assert page.rows("#gauges")[1:] == [
        ["b", "0.100", "7.100", "7.000", "0.100", "50.00", "60.00", "-10.00"],
        ["a", "0.100", "7.100", "7.350", "-0.250", "50.00", "–", "–"],
    ]
    assert "at 2 gauges: mean 0.175 m, greatest 0.25 m" in page.find("#gauges").text
    (plot,) = [figure for figure in page.all("#gauges .plot") if "RMS" in figure.text]
    assert f"RMS error {math.sqrt(10e-6):.3} m, greatest 0.004 m" in plot.text
    np.testing.assert_allclose(page.curve(plot, "marks"), [(10, 0.012), (50, 0.046)], rtol=0.01)
    time, depth = np.array(page.curve(plot, "water")).T
    np.testing.assert_allclose(depth, time / 1000, atol=2e-4)

    time, volume = np.array(page.curve(page.find("#balance .plot"), "water")).T
    assert len(time) > 50
    np.testing.assert_allclose(volume, time / 10, atol=0.02)
    assert ["Rain", "10"] in page.rows("#balance")
    np.testing.assert_allclose(
        np.array(page.curve(page.find("#steps .plot"), "water"))[:, 1], 0.1, 0.01
    )
    assert "arrival_depth: 0.04995" in page.find("#settings").text


def test_observations_that_are_missing_do_not_keep_a_case_from_running(tmp_path):
    (tmp_path / "case.yaml").write_text(DAM_BREAK + "expect: {checks: [{peaks: absent.csv}]}")
    result = call(THALWEG, "run", "case.yaml", "--device", "cpu", cwd=tmp_path)
    assert re.search("warning: .*absent.csv.* the report goes without", result.stderr)
    assert (tmp_path / "results/case/report.html").exists()


def test_the_cell_that_limits_the_step_is_listed_and_marked(report):
    page = report("""
mesh: {rectangle: {x: [0, 100], y: [0, 50], cells: [10, 5], shape: raster}}
bed: [{value: -90, where: {circle: [75, 15, 1]}}]
initial: {level: 1}
time: {end: 60}""")
    assert page.rows("#steps")[1][:4] == ["1", "17", "75", "15"]
    style = page.find("#arrival-time .limiter").get_attribute("style")
    assert re.findall(r"([\d.]+)%", style) == ["75", "30"]


def test_a_river_has_a_long_profile(report):
    page = report("""
mesh: {channel: {x: [1000, 1400], cells: 2000}}
bed: 10
initial: {depth: [{value: 4, where: x < 1100}]}
time: {end: 12}
output: {every: 6}""")
    assert page.all(".map") == []
    profile = page.find("#profile .plot")
    for time in [12, 6]:
        for x, level in page.curve(profile, "water"):
            assert level == pytest.approx(10 + ritter(x - 1100, time), abs=0.1)
        page.find("input[type=range]").send_keys(Keys.LEFT)
    assert page.curve(profile, "peak")[0] == pytest.approx((1000, 14), abs=0.3)
    assert page.curve(profile, "bed")[-1] == pytest.approx((1400, 10), abs=0.3)


def test_titles_and_names_stay_text(report, tmp_path):
    attack = "</title></pre></script><img src=x onerror=document.body.remove()>\"'&amp; {0} Ø"
    names = [attack, "=1+2", "@SUM(A1)", "+A1", "-A1", "a;=1\t=2", 'two\n"lines", too', "-5"]
    gauges = [{"name": name, "x": 1010, "y": 5 + 10 * row} for row, name in enumerate(names)]
    lines = [{"name": "=<b>", "line": [[1100, 0], [1100, 100]]}]
    output = json.dumps({"gauges": gauges, "lines": lines}, ensure_ascii=False)
    page = report(DAM_BREAK, f"title={json.dumps(attack, ensure_ascii=False)}", f"output={output}")
    assert page.browser.title == page.find("h1").text == attack
    assert [row[0] for row in page.rows("#gauges")[1:]] == [n.replace("\t", " ") for n in names]
    assert page.find("#lines figcaption").text == "=<b>"
    assert page.all("[onerror]") == []
    for plot in page.all("#gauges .plot"):
        assert page.curve(plot, "water")[0] == pytest.approx((0, 4), abs=0.01)

    with open(tmp_path / "out/gauges.csv", newline="") as file:
        saved = [row["gauge"] for row in csv.DictReader(file)][: len(names)]
    assert saved == [names[0], *("'" + name for name in names[1:5]), *names[5:]]
    assert ',"a;=1\t=2",' in (tmp_path / "out/gauges.csv").read_text()
    assert "\n0,'=<b>,0,0\n" in (tmp_path / "out/lines.csv").read_text()
    assert list(json.loads((tmp_path / "out/summary.json").read_text())["gauges"]) == names


def test_a_failed_run_says_so(report):
    page = report(DAM_BREAK, "initial.velocity_x=1e200", status=3)
    assert re.search("failed at t = 0 s, short of 12 s.*no longer finite", page.find(".alert").text)


def test_a_resumed_run_has_its_whole_history(report):
    report(DAM_BREAK, "time.end=6")
    page = report(DAM_BREAK, flags=["--resume"])
    assert page.find("input[type=range]").get_attribute("max") == "4"
    for plot in ["#gauges .plot", "#balance .plot", "#steps .plot"]:
        times = [time for time, _ in page.curve(page.find(plot), "water")]
        assert (times[0], times[-1]) == pytest.approx((0, 12), abs=0.05)
        assert times == sorted(times)


def test_ranks_draw_the_same_maps(tmp_path):
    def pictures(*options, **more):
        page = (run_case(tmp_path, DAM_BREAK, *options, **more) / "report.html").read_text()
        return re.findall(r"data:image/png;base64,[^\")]+", page)

    options = ["--overwrite", "--set", "bed=sin(x / 20) / 4", "--set", "output.variables=[depth]"]
    alone = pictures(*options)
    assert len(alone) == 3 + 5
    mpirun = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"]
    assert pictures(*options, launcher=mpirun) == alone


def test_it_can_be_left_out(tmp_path):
    folder = run_case(tmp_path, DAM_BREAK)
    run_case(tmp_path, DAM_BREAK, "--overwrite", "--set", "output.report=false")
    assert not (folder / "report.html").exists()


def test_noise_on_many_cells_with_many_gauges_and_frames_stays_below_the_limit(report, tmp_path):
    random = np.random.default_rng(1)
    write_grid(tmp_path / "noise.asc", random.integers(0, 100, (1140, 1140)) / 10, 1)
    rows = "".join(
        f"{'<' * 150}{number},{number % 1000}.5,{number // 1000}.5\n" for number in range(1500)
    )
    (tmp_path / "gauges.csv").write_text("name,x,y\n" + rows)
    page = report("""
mesh: {raster: noise.asc}
initial: {level: 9}
rain: "1e7 * (1 + sin(9000 * t))"
time: {end: 0.06}
output: {every: 0.001, gauges: gauges.csv, variables: [depth], checkpoint_every: never}""")
    assert re.search(r"\d+ of the 61 saved times", page.find("#frames").text)
    assert page.find(".slider output").text == "t = 0.06 s"
    assert "1000 of the 1500 gauges" in page.find("#gauges").text


def test_a_stream_narrower_than_a_pixel_still_shows(report):
    page = report("""
mesh: {rectangle: {x: [0, 3000], y: [0, 3000], cells: [3000, 3000], shape: raster}}
bed: [{value: -2, where: "abs(y - 2250.5) < 0.1"}]
initial: {level: -1}
time: {end: 0.1}
output: {variables: [max_depth], checkpoint_every: never}""")
    depth = page.map("max-depth")
    assert "A pixel is 3 by 3 m" in page.find("#max-depth").text
    red, _, blue = min(depth.colour_at(0.5, 0.75 + step / 1400) for step in range(-3, 4))
    assert blue > red + 10
    assert depth.label_at(0.5, 0.25) is None
