"""Opening the HTML pages in a real browser."""

from contextlib import contextmanager

from playwright.sync_api import sync_playwright

HOSTILE = "</script><img src=x onerror=alert(1)>"


@contextmanager
def chromium(program):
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


def cells(page, table):
    rows = page.locator(f"{table} tr:has(td)")
    return rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")
