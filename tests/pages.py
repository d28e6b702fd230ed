"""Opening the HTML pages in a real browser."""

from contextlib import contextmanager
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

HOSTILE = "</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def browser(program):
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@contextmanager
def watched_page(browser, file):
    """A console message, a dialog or a request for another file fails the test."""
    page, events = browser.new_page(offline=True), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda item: events.append(item))
    page.on("request", lambda request: request.url == file.as_uri() or events.append(request))
    yield page
    page.close()
    assert events == []


@pytest.fixture
def report(browser, cli, here):
    """Opens the report for some trees."""

    def show(trees, *options):
        (here / "in.nwk").write_text(trees)
        assert cli("compare", "in.nwk", *options, "-o", "out")[0] == 0
        page.goto((here / "out/report.html").as_uri())
        return page

    with watched_page(browser, here / "out/report.html") as page:
        yield show


def exported(page):
    with page.expect_download() as download:
        page.click("#export")
    return ElementTree.parse(download.value.path()).getroot()


def cells(page, table):
    rows = page.locator(f"{table} tr:has(td)")
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")
