import csv
import os
import shutil
import tracemalloc
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from seas import hazard_study
from support import scenario

import runupsim

ROOT = Path(__file__).parents[2]
MARKUP = '</script><img src=x onerror="alert(1)"><b>'
NAMES = ["Plain", MARKUP, "宮古"]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def images(self):
        return [attrs["src"] for tag, attrs in self.tags if tag == "img"]


@pytest.fixture(scope="module")
def regional(tmp_path_factory):
    folder = tmp_path_factory.mktemp("region")
    with (sites := folder / "<b onclick=x>.csv").open("w", encoding="utf-8", newline="") as file:
        rows = [(name, 0, lat) for name, lat in zip(NAMES, (-0.2, 0.1, 0.3), strict=True)]
        csv.writer(file).writerows([("name", "lon", "lat"), *rows])
    given = hazard_study(folder, budget=20) | {"title": MARKUP}
    given["coast"] = {"model": "coastline", "file": given["coast"]["file"], "sites": sites}
    runupsim.run(given, folder / "r.nc")
    runupsim.report(folder / "r.nc", folder / "r.html")
    return folder


@pytest.mark.parametrize(
    ("extra", "figures"),
    [
        ("", 1),
        ("[output]\ngauges = [1]\nsnapshots = [3]", 3),
        ('[grid]\n"wave.height" = [0.005, 0.05]', 1),
        ('[find]\nvary = "wave.height"\nbetween = [0.001, 0.01]\nrunup = 9', 1),
    ],
)
def test_a_report_leads_with_the_answer_and_holds_the_scenario(cli, extra, figures):
    result = runupsim.run(scenario(extra), "r.nc")
    assert cli("report", "r.nc")[0] == 0
    page = Page("r.html")
    order = [page.text.index(t) for t in ("The answer", "How far to", "The scenario", "References")]
    assert order == sorted(order)
    assert ("No case is flagged" in page.text) == (
        not result.flags.any() and not result.status.any()
    )
    assert ("The wave breaks" in page.text) == bool(result.flags.any())
    assert len(page.images()) == figures
    runupsim.report(result, "again.html")
    assert Page("again.html").text == page.text


def test_a_result_of_the_first_release(cli):
    assert cli("report", ROOT / "tests/project/released/format_1.nc", "-o", "r.html")[0] == 0
    assert len(Page("r.html").images()) > 1
    assert cli("report", ROOT / "tests/project/released/format_1.nc", "-o", "r.nc")[0] == 2


def test_markup_stays_text(regional):
    page = Page(regional / "r.html")
    assert page.text.count(MARKUP) > 3
    assert "<b onclick=x>.csv" in page.text
    assert all(image.startswith("data:") for image in page.images())
    tags = [tag for tag, _ in page.tags]
    assert (tags.count("script"), tags.count("b")) == (3, 0)


def test_a_thousand_sites_fit_in_15_megabytes(regional, tmp_path):
    result = runupsim.open_result(regional / "r.nc").isel(site=np.arange(1000) % 3)
    result = result.assign_coords(site=[f"site {i}" for i in range(1000)])
    steps = np.arange(3000) % result.sizes["offshore_step"]
    runupsim.report(result.isel(offshore_step=steps, case=slice(20)), tmp_path / "r.html")
    assert (tmp_path / "r.html").stat().st_size < 15e6


def test_a_large_study_is_not_read_whole(cli):
    sample = '"wave.height" = { distribution = "uniform", low = 0.002, high = 0.02 }'
    few = runupsim.run(scenario(f"[sample]\ncount = 1000\n{sample}"), "few.nc")
    runupsim.report("few.nc", "few.html")
    kept = ["runup", "flags", "status", "reason_code", "reason", "wave_height"]
    few[kept].isel(case=np.arange(4_000_000) % 1000).drop_encoding().to_netcdf("many.nc")
    tracemalloc.start()
    runupsim.report("many.nc", "many.html")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * 4_000_000
    assert "4,000,000 cases" in Page("many.html").text


@pytest.mark.parametrize("width", [1200, 390])
def test_picking_a_site_in_a_browser(regional, width):
    if not (browser := shutil.which("chromium") or shutil.which("chromium-browser")):
        assert not os.environ.get("RUNUPSIM_NEEDS_BROWSER"), "Chromium is not on the PATH"
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    quiet = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=browser, args=quiet).new_page()
        page.set_viewport_size({"width": width, "height": 900})
        faults, asked = [], []
        for event in ("pageerror", "dialog", "console"):
            page.on(event, lambda fault: faults.append(str(fault)))
        page.on("request", lambda request: asked.append(request.url))
        page.goto(address := (regional / "r.html").as_uri())
        levels = runupsim.open_result(regional / "r.nc").return_level.values
        page.locator("#map").scroll_into_view_if_needed()
        for site, name in enumerate(NAMES):
            box = page.locator("#map .trace").first.locator(".point").nth(site).bounding_box()
            place = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            page.mouse.move(*place)
            page.locator("#map .hovertext", has_text=name).wait_for()
            page.mouse.click(*place)
            page.locator("#site-name", has_text=name).wait_for()
            drawn = page.evaluate("document.getElementById('hazard').data.at(-1).x")
            assert drawn == pytest.approx(levels[site], rel=1e-3)
        page.select_option("#site", "0")
        assert page.inner_text("#site-name") == "Plain"
        assert page.locator("#transect .trace").count() == 4
        assert page.locator("#history .trace").count() == 2
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert not faults
    assert [url for url in asked if not url.startswith("data:")] == [address]
