"""The jobs of the workbench, done in real Chromium: `pytest -m browser`."""

import re
from dataclasses import asdict

import openpyxl
import psutil
import pytest
from browsing import CUT_OFF, brightness
from commands import EXAMPLES, fuzzylin, until

from fuzzylin.workbench.documents import opened

pytestmark = pytest.mark.browser

PASTE = """(element, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text", text);
  element.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""
DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
CELLS = "Stream\tFrom\tTo\tValue\tTolerance\r\nfeed\t\ttank\t10\t1\r\nout\ttank\t\t11\t1\r\n"


def shows(page, selector, text):
    from playwright.sync_api import expect

    expect(page.locator(selector)).to_contain_text(text, timeout=60_000)


def start_from(page, label):
    page.get_by_label("Example").select_option(label=label)
    page.get_by_role("button", name="Start from this").click()


def cell(page, row, column):
    """As a spreadsheet names it."""
    return page.locator("#grid tbody tr").nth(row - 1).locator("td").nth(ord(column) - ord("A"))


def type_into(page, row, column, text):
    cell(page, row, column).click()
    page.keyboard.press("Control+a")
    page.keyboard.type(text)


def downloaded(page, what, folder):
    with page.expect_download(timeout=60_000) as waiting:
        page.get_by_role("button", name=f"Download the {what}", exact=True).click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


@pytest.fixture
def page(browser, served):
    """The workbench on the mill. Afterwards it must have raised no error, and asked only its own server."""
    context, faults = browser.new_context(viewport={"width": 1400, "height": 900}), []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(error))
    own = (f"http://127.0.0.1:{served.port}/", "data:", "blob:")
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    # A new page starts from the server's last document. A file chosen while that loads would race with it.
    served.job("answer", document=asdict(opened((EXAMPLES / "mill.csv").read_bytes(), "mill.csv", {})))
    page.goto(served.address)
    shows(page, "#suspects", "Check the meter on grain")
    shows(page, "#news", "Up to date")
    yield page
    context.close()
    assert not faults


def test_an_edit_changes_the_verdict_the_table_and_the_pictures_and_can_be_undone(page):
    shows(page, "#levels h2 >> nth=0", "without grain")
    before = page.locator("#picture img").get_attribute("src")
    type_into(page, 4, "D", "97.4")
    shows(page, "#verdict", "The readings agree")
    shows(page, "#entries1", "97.4 ± 2")
    shows(page, "#levels h2 >> nth=0", re.compile("level$"))
    assert page.locator("#picture img").get_attribute("src") != before
    page.keyboard.press("Control+z")
    shows(page, "#verdict", "cannot all be right")
    page.get_by_role("button", name="Redo").click()
    shows(page, "#verdict", "The readings agree")


@pytest.mark.parametrize(
    ("choice", "value"), [("Leave out grain", ""), ("Take 97.3571 for grain", "97.3571")]
)
def test_one_click_settles_a_suspect_and_says_what_changed(page, choice, value):
    page.get_by_role("button", name=choice).click()
    shows(page, "#changes", "the height from none to 0.857")
    assert cell(page, 4, "D").inner_text() == value


def test_an_error_shows_at_its_cell_while_the_last_answer_stays_out_of_date(page):
    type_into(page, 3, "E", "half")
    shows(page, "#error", "row 3, column E")
    assert "faulty" in cell(page, 3, "E").get_attribute("class")
    assert page.locator("#grid input").input_value() == "half"
    shows(page, "#news", "Out of date")
    assert "screenings" in page.locator("#entries1").inner_text()
    type_into(page, 3, "E", "0.5")
    shows(page, "#news", "Up to date")
    assert page.locator(".faulty").count() == 0


def test_equations_are_edited_as_text_with_their_steps_cuts_level_and_questions(page):
    start_from(page, "The paper's Example 5")
    shows(page, "#verdict", "0.827586")
    shows(page, "#steps", "Step by step")
    assert page.locator(".plane .nested").count() == 5
    page.locator("#level").fill("0.5")
    page.get_by_label("A quantity or an event").fill("x")
    page.keyboard.press("Enter")
    shows(page, "#reply", "x lies in [2.4, 3.31818] at level 0.5")
    page.get_by_label("A quantity or an event").fill("x + y >= 5")
    page.keyboard.press("Enter")
    shows(page, "#reply", "is 0.8,")
    page.locator("#text").fill("x = 1 ± 1\ny + = 2")
    shows(page, "#numbers .faulty", "2")
    page.get_by_role("button", name="Go to the error").click()
    page.keyboard.type("x ")
    shows(page, "#verdict", "the height is 1")


def test_cells_are_pasted_into_the_grid_or_onto_the_page_and_a_file_is_dropped(page):
    start_from(page, "An empty table")
    page.locator("#grid input").evaluate(PASTE, CELLS)
    shows(page, "#verdict", "the height is 0.5")
    page.locator("body").evaluate(PASTE, CELLS.replace("11", "11.5"))
    shows(page, "#verdict", "the height is 0.25")
    page.evaluate(DROP, ["dropped.fls", "x = 0 ± 1\nx = 0.5 ± 1"])
    shows(page, "#verdict", "the height is 0.75")
    page.evaluate(DROP, ["picture.png", "x"])
    shows(page, "#error", "expected one of the extensions")
    assert page.locator("#name").inner_text() == "dropped.fls"


def test_downloads_hold_the_edit_and_a_reload_loses_none(page, tmp_path):
    type_into(page, 4, "D", "97")
    page.reload()
    shows(page, "#entries1", "97 ± 2")
    saved = downloaded(page, "input", tmp_path)
    height = fuzzylin("solve", saved, "--json").json["height"]
    shows(page, "#verdict", f"the height is {height:.6g}")
    sheet = openpyxl.load_workbook(downloaded(page, "workbook", tmp_path))["Streams"]
    assert [one.value for one in sheet[4][:2]] == ["grain", 97]
    assert "97 ± 2" in downloaded(page, "report", tmp_path).read_text("utf-8")
    start_from(page, "Empty equations")
    page.locator("#file").set_input_files(saved)
    shows(page, "#news", "Up to date")
    assert cell(page, 4, "D").inner_text() == "97"


def test_a_log_is_added_to_a_plant(page):
    page.locator("#log-file").set_input_files(EXAMPLES / "mill_log.csv")
    page.locator("#log").scroll_into_view_if_needed(timeout=60_000)  # a frame out of sight is not laid out
    frame = page.frame_locator("#log")
    frame.locator("h1", has_text="mill_log.csv").wait_for(timeout=60_000)
    assert "grain" in frame.locator("main").inner_text()


def test_a_long_solve_shows_progress_and_is_stopped_or_dies_and_the_next_edit_works(page, served, slow_text):
    page.evaluate(DROP, ["slow.fls", slow_text])
    shows(page, "#name", "slow.fls")
    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Compute in fractions").check()
    page.get_by_role("progressbar").wait_for()
    page.get_by_role("button", name="Stop").click()
    shows(page, "#news", "The solver was stopped")
    page.get_by_role("button", name="Solve again").click()
    page.get_by_role("progressbar").wait_for()
    for worker in until(lambda: [one for one in served.workers if one.status() == psutil.STATUS_RUNNING]):
        worker.kill()
    shows(page, "#error", "ended unexpectedly")
    page.locator("#text").fill("x = 0 ± 1\nx = 1 ± 2")
    shows(page, "#verdict", "the height is 2/3")


def test_a_late_answer_does_not_replace_a_newer_one(page):
    held = []
    page.route("**/jobs/answer", lambda route: held.append((route, route.fetch(timeout=60_000))), times=1)
    type_into(page, 2, "D", "1")
    while not held:
        page.wait_for_timeout(50)
    type_into(page, 2, "D", "101")
    shows(page, "#entries1", "101 ± 2")
    # The progress bar stays until the page has dealt with every reply, and so with the late one.
    progress = page.get_by_role("progressbar")
    progress.wait_for(timeout=60_000)
    route, late_answer = held[0]
    route.fulfill(response=late_answer)
    progress.wait_for(state="hidden", timeout=60_000)
    assert "101 ± 2" in page.locator("#entries1").inner_text()


def test_names_stay_text(page):
    name = '<img src=x id="stray">'
    page.locator("body").evaluate(PASTE, CELLS.replace("feed", name).replace("11", "20"))
    shows(page, "#suspects", f"Leave out {name}")
    page.locator("#levels", has_text=name).wait_for(timeout=60_000)
    assert page.locator("#stray").count() == 0 and cell(page, 2, "A").inner_text() == name


def test_the_keyboard_alone_edits_a_cell_and_leaves_out_a_suspect(page):
    def tab_to(test):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate(test):
                return
        raise AssertionError(f"the keyboard never reached {test}")

    tab_to("document.activeElement.closest('#grid td') !== null")
    for key in ["ArrowDown"] * 3 + ["ArrowRight"] * 3:
        page.keyboard.press(key)
    page.keyboard.type("80")
    shows(page, "#suspects", "80 ± 2")
    tab_to("document.activeElement.textContent === 'Leave out grain'")
    page.keyboard.press("Enter")
    shows(page, "#verdict", "The readings agree")


def test_it_fits_a_narrow_screen_and_follows_a_dark_theme(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.emulate_media(color_scheme="dark")
    page.get_by_text("Options", exact=True).click()
    shows(page, "#levels", "Marginals")
    assert page.evaluate(CUT_OFF) == []
    assert brightness(page, "#grid input", "color") > 200 > 60 > brightness(page, "body", "backgroundColor")


def test_a_grid_of_2000_rows_is_edited_at_its_end(page):
    rows = "".join(f"s{at}\tn{at}\tn{at + 1}\t10\t1\n" for at in range(2000))
    page.locator("body").evaluate(PASTE, CELLS.split("\r")[0] + "\n" + rows)
    shows(page, "#verdict", "the height is 1")
    type_into(page, 2001, "D", "11")
    shows(page, "#verdict", "the height is 0.5")
