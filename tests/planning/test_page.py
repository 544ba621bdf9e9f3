"""The interactive chart, in a real browser. Without Chromium and its driver these are skipped."""

import os
import shutil

import numpy as np
import pytest

import makespan
from makespan.models.formats.dates.working_time import WorkingTime
from makespan.models.problems.source import Source

webdriver = pytest.importorskip("selenium.webdriver")

FLAGS = (
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update", "--window-size=1300,800",
)  # fmt: skip
MARKUP = "</script><img src=x onerror=\"document.title='broken'\"><!-- &amp; {{ 1 }}"


class Chart:
    """A page as its user handles it."""

    def __init__(self, browser, page, path):
        page.save(path)
        browser.get(path.as_uri())
        self.browser = browser

    def __getitem__(self, name):
        return self.browser.find_element("id", name)

    def value(self, expression):
        """After the next painting."""
        wait = "requestAnimationFrame(() => requestAnimationFrame(() => arguments[0](%s)))"
        return self.browser.execute_async_script(wait % expression)

    def point(self, lane, time):
        left, top = self["chart"].rect["x"], self["chart"].rect["y"]
        x, y = self.value(f"[xOf({time}), yOf({lane}, 0.3)]")
        return round(left + x), round(top + y)

    def hover(self, lane, time):
        actions = webdriver.ActionChains(self.browser, duration=0)
        actions.w3c_actions.pointer_action.move_to_location(*self.point(lane, time))
        actions.perform()
        cells = "[...details.rows].map((row) => [...row.cells].map((cell) => cell.textContent))"
        return dict(self.value(cells)) if self["details"].is_displayed() else None

    def opacity(self, lane, time):
        at = f"xOf({time}) * devicePixelRatio, yOf({lane}, 0.25) * devicePixelRatio"
        return self.value(f"pen.getImageData({at}, 1, 1).data[3]")

    def shown(self):
        return self.value("[view.from, view.to]")


@pytest.fixture(scope="module")
def browser():
    binary = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not binary or not (driver := shutil.which("chromedriver")):
        pytest.skip("Chromium and chromedriver are not installed")
    options = webdriver.ChromeOptions()
    options.binary_location = binary
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*FLAGS, *["--no-sandbox"] * is_root):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as opened:
        yield opened


@pytest.fixture
def show(browser, tmp_path):
    yield lambda *given, **options: Chart(
        browser, makespan.gantt_page(*given, **options), tmp_path / "plan.html"
    )
    assert browser.get_log("browser") == []


def orders(name="Axle", machine="press"):
    def steps(first, second):
        return [
            {"name": "form", "machine": machine, "duration": first},
            {"name": "bake", "machine": "zone", "duration": second},
        ]

    jobs = [
        {"name": name, "family": 0, "due": 30, "steps": steps(6, 5)},
        {"name": "Bolt", "family": 1, "due": 12, "steps": steps(5, 3)},
    ]
    machines = [{"name": machine, "setups": 2}, {"name": "zone", "closed": [[0, 4]]}]
    source = Source(columns={"customer": [name, name, "Nord", "Nord"]})
    problem = makespan.General(jobs, machines, name=name).with_source(source)
    return problem, problem.schedule([0, 6, 8, 13])


def test_hovering_tells_of_a_step_a_setup_and_closed_time(show):
    chart = show(*orders(), time=WorkingTime("2027-01-08 06:00", "hours", "Mon-Fri 06:00-14:00"))
    assert chart.hover(0, 10) == {
        "step": "Bolt form",
        "machine": "press",
        "start": "Mon 2027-01-11 06:00",
        "end": "Mon 2027-01-11 11:00",
        "work": "5 hours",
        "due": "Mon 2027-01-11 10:00",
        "late by": "4 hours",
        "customer": "Nord",
    }
    assert chart.hover(0, 7) == {
        "setup": "Bolt",
        "from": "Fri 2027-01-08 12:00",
        "until": "Fri 2027-01-08 14:00",
    }
    assert chart.hover(0, 3)["due"] == "Wed 2027-01-13 12:00"
    assert chart.hover(1, 2)["closed"] == "zone"
    assert chart.hover(1, 5) is None


def test_a_job_is_found_by_its_name_by_a_column_and_by_being_late(show):
    chart = show(*orders())
    assert chart.opacity(0, 1.5) == 255
    for wanted in ("bol", "nord"):
        chart["search"].clear()
        chart["search"].send_keys(wanted)
        assert chart["found"].text == "Bolt, late by 4"
        assert chart.opacity(0, 1.5) < 100 < chart.opacity(0, 9.5) == chart.opacity(1, 14.5)
    chart["search"].send_keys("x")
    assert chart["found"].text == "0 jobs"
    chart["search"].clear()
    chart["late-only"].click()
    assert chart["found"].text == "Bolt, late by 4"


def test_the_wheel_zooms_around_the_pointer_and_dragging_moves(show):
    chart = show(*orders())
    x, y = chart.point(0, 10)
    wheel = webdriver.ActionChains(chart.browser)
    wheel.w3c_actions.wheel_action.scroll(x, y, 0, -400)
    wheel.perform()
    first, last = chart.shown()
    assert last - first < 8
    assert chart.point(0, 10) == pytest.approx((x, y), abs=2)
    chart.hover(0, 10)
    drag = webdriver.ActionChains(chart.browser, duration=0)
    drag.click_and_hold().move_by_offset(150, 0).release().perform()
    assert chart.point(0, 10) == pytest.approx((x + 150, y), abs=3)
    chart["fit"].click()
    assert chart.shown() == [0, 16]


def test_a_jobs_own_lane_names_the_operations(show):
    chart = show(*orders())
    assert chart.value("labelsOf(1, 3)")[0] == "Bolt"
    chart["sections"].find_elements("tag name", "button")[1].click()
    assert chart.value("labelsOf(1, 3)") == ["bake: zone", "bake"]


def test_the_chart_is_never_blank_after_a_change_of_size(show):
    at_once = "resize(); return pen.getImageData(xOf(3), yOf(0, 0.25), 1, 1).data[3]"
    assert show(*orders()).browser.execute_script(at_once) == 255


def test_names_with_markup_stay_text(show):
    chart = show(*orders(MARKUP, f"<b>{MARKUP}"))
    facts = chart.hover(0, 3)
    assert [facts[key] for key in ("step", "machine", "customer")] == [
        f"{MARKUP} form",
        f"<b>{MARKUP}",
        MARKUP,
    ]
    chart["search"].send_keys("<img")
    assert chart["found"].text == MARKUP
    assert chart.browser.title.startswith(MARKUP)
    assert chart.value("[document.images.length, document.scripts.length]") == [0, 2]


def test_one_of_ten_thousand_steps_is_found(show):
    jobs, machines = 500, 20
    shop = makespan.FlowShop(np.full((jobs, machines), 7), job_names=[f"N{j}" for j in range(jobs)])
    chart = show(shop, list(range(jobs)))
    chart["search"].send_keys("N432\n")
    first, last = chart.shown()
    assert first < 7 * 432 < 7 * 452 < last < first + 200
    assert chart.hover(10, 7 * 442 + 3)["step"] == "N432 step 10"
    assert chart.value("performance.getEntriesByType('resource').length") == 0
