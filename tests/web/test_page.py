"""The page in headless Chromium. Every wait is for a state of the page, never for a time."""

import json
import re

import pytest

from tests.assessment.bases import CASE_1
from tests.web.serving import FIVE_FACTORS, endless, model, serving, three_actions

expect = pytest.importorskip("playwright.sync_api").expect

# THERP's low dependence of B on A, in `three_actions`: 0.1 * (1 + 19 * 0.01) / 20 * 0.001.
WITH_CASE_1 = "5.95e-6"
HOLD_SOLVES = """() => {
    const [ask, held] = [fetch, new Promise((resolve) => (window.release = resolve))];
    window.fetch = async (path, options) => {
        if (path === "/page/model") await held;
        return ask(path, options);
    };
}"""


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def scale(page, title):
    return page.get_by_role("group", name=title)


def typed(page):
    return page.locator(".typed:visible")


def judge(page, judgements):
    for index, text in enumerate(judgements):
        typed(page).nth(index).fill(text)


def choose(page, *files):
    chosen = [{"name": each.name, "mimeType": "text/plain", "buffer": each.data} for each in files]
    page.locator("#own").wait_for()
    page.set_input_files("#picker", chosen)
    expect(page.locator("#chosen")).to_contain_text(files[-1].name)
    button(page, "Open").click()


def open_files(page, server, *files):
    page.goto(f"{server.url}#open")
    choose(page, *files)


def turn_to(page, event, after):
    page.locator("#pair-list").get_by_role("button", name=f"{event} after {after}").click()


def download(page, name, folder):
    with page.expect_download() as saved:
        button(page, name).click()
    saved.value.save_as(path := folder / saved.value.suggested_filename)
    return path


def top(page, engine):
    return page.locator(f".side.{engine} .value")


def test_case_study_1_of_the_paper(page, server, tmp_path):
    page.goto(server.url)
    button(page, "Clear").click()
    expect(page.locator(".empty li")).to_have_count(4)
    judge(page, ["15min", "0.12"])
    button(page, "same function, different systems").click()
    button(page, "same team").click()
    expect(page.locator(".level")).to_have_text(["low", "moderate"])
    memberships = [float(each) for each in page.locator("td.fuzzy").all_inner_texts()]
    assert memberships == pytest.approx([0.15, 0.8, 0.2, 0, 0], abs=0.021)
    expect(page.locator(".verdict")).to_contain_text("finds low dependence, the network moderate")
    expect(page.locator(".rules")).to_contain_text("cues none, goals high")
    expect(page.locator(".plot")).to_have_count(2)
    assert "same team" in download(page, "Download report", tmp_path).read_text("utf-8")

    button(page, "Case study 2").click()
    page.fill("#hep", "0.02")
    page.reload()
    expect(scale(page, "Closeness in time").get_by_role("slider")).to_have_count(3)
    expect(page.locator(".verdict")).to_contain_text("the HEP of 0.02")


def test_each_kind_of_judgement_by_mouse(page, server):
    page.goto(server.url)
    cues = scale(page, "Similarity of cues")
    field, verdict = cues.get_by_role("textbox"), page.locator(".verdict")
    before = verdict.inner_text()
    box = cues.locator(".track").bounding_box()

    def move(position):
        page.mouse.move(box["x"] + position * box["width"], box["y"] + box["height"])

    def drag(start, end):
        move(start)
        page.mouse.down()
        move(end)

    drag(0.12, 0.6)
    expect(field).to_have_value("0.6")
    expect(verdict).not_to_have_text(before)  # with the button still down
    page.mouse.up()
    for kind, start, end, text in [
        ("Range", 0.7, 0.9, "0.5..0.9"),
        ("Range with peak", 0.7, 0.3, "0.3..0.3..0.9"),
    ]:
        cues.get_by_text(kind, exact=True).click()
        drag(start, end)
        page.mouse.up()
        expect(field).to_have_value(text)
    cues.get_by_text("t know").click()
    expect(field).to_have_value("unknown")


def test_each_kind_of_judgement_by_keyboard(page, server):
    page.goto(server.url)
    page.locator(".verdict").wait_for()
    time = scale(page, "Closeness in time")
    field = time.get_by_role("textbox")
    time.get_by_role("slider").focus()
    for keys, text in [
        ("PageDown", "20min"),
        ("Home", "24h"),
        ("PageUp PageUp", "60min"),
        ("Shift+Tab Shift+Tab ArrowRight Tab Tab PageDown Tab PageUp", "20min..8h"),
        ("Shift+Tab Shift+Tab Shift+Tab ArrowRight", "20min..60min..8h"),
        ("ArrowRight", "unknown"),
    ]:
        for key in keys.split():
            page.keyboard.press(key)
        expect(field).to_have_value(text)
    scale(page, "Similarity of cues").get_by_role("slider").press("ArrowRight")
    expect(typed(page).nth(1)).to_have_value("0.13")
    field.fill("15")
    expect(time).to_contain_text("has no unit")
    expect(page.locator(".verdict")).to_have_count(0)


def test_a_model_from_its_files_to_the_command_line(page, server, run, tmp_path):
    plant, why = three_actions(), "One crew, <b>one</b> procedure"
    open_files(page, server, plant)
    expect(top(page, "fuzzy")).to_have_text("1.00e-6")
    expect(page.locator("#combinations tbody td")).to_contain_text(["ABC", "1.00e-6", "0.1"])
    turn_to(page, "B", "A")
    judge(page, CASE_1.values())
    page.get_by_label("Justification").fill(why)
    expect(top(page, "fuzzy")).to_have_text(WITH_CASE_1)

    page.reload()
    expect(page.locator("#tally")).to_have_text("1 of 3 pairs assessed")
    expect(page.get_by_label("Justification")).to_have_value(why)
    expect(page.locator(".side.fuzzy .range")).to_have_text(f"[{WITH_CASE_1}, 5.95e-3]")

    (tmp_path / plant.name).write_bytes(plant.data)
    sheet = download(page, "Download worksheet", tmp_path)
    read = json.loads(run("quantify", plant.name, sheet, "--json").stdout)["results"]["TOP"]
    assert f"{read['value']:.2e}" == f"{float(top(page, 'bayes').inner_text()):.2e}"
    report = page.context.new_page()
    report.set_content(download(page, "Download report", tmp_path).read_text("utf-8"))
    for text in (why, re.compile(r"5\.950?e-6"), plant.record().sha256):
        expect(report.locator("body")).to_contain_text(text)

    page.once("dialog", lambda dialog: dialog.accept())
    button(page, "Discard my changes").click()
    expect(top(page, "fuzzy")).to_have_text("1.00e-6")


def test_an_example_and_a_narrow_screen(page, server):
    page.set_viewport_size({"width": 380, "height": 700})
    page.goto(f"{server.url}#model")
    page.get_by_text("boron-dilution.yaml").click()
    # 0.01 * (1 - (1 - (1 + 19e-3) / 20) * (1 - 2e-4))
    expect(top(page, "fuzzy")).to_have_text("5.11e-4")
    expect(typed(page).first).to_have_value("15min")
    expect(page.locator(".glance:visible")).to_contain_text("moderate")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_figures_are_marked_stale_until_the_last_edit_is_solved(page, server):
    open_files(page, server, three_actions())
    turn_to(page, "B", "A")
    expect(page.locator(".side.fuzzy .range")).to_have_text("[1.00e-6, 0.1]")
    page.evaluate(HOLD_SOLVES)
    judge(page, ["1min", "1", "1", "1"])
    judge(page, CASE_1.values())
    for part in (".chart", "#tables", "#pair-list"):
        expect(page.locator(part)).to_have_attribute("aria-busy", "true")
    expect(page.locator(".side.fuzzy .range")).to_have_text("not yet known")
    page.evaluate("release()")
    expect(page.locator(".chart")).to_have_attribute("aria-busy", "false")
    assert top(page, "fuzzy").inner_text() == WITH_CASE_1


def test_a_bad_file_then_names_that_look_like_markup(page, server):
    open_files(page, server, model(events={"<u>A</u>": 2}))
    expect(page.get_by_role("alert")).to_contain_text("the probability of '<u>A</u>'")
    page.get_by_text("Change files").click()
    choose(page, three_actions(names=["<u>A</u>", "=B", "__proto__"]))
    page.get_by_text("Assess", exact=True).click()
    expect(page.locator("#order")).to_be_focused()
    turn_to(page, "=B", "<u>A</u>")
    judge(page, CASE_1.values())
    expect(top(page, "fuzzy")).to_have_text(WITH_CASE_1)
    expect(page.locator("#first strong")).to_have_text("<u>A</u>")
    expect(page.locator("u")).to_have_count(0)


def test_work_carries_over_to_a_revised_model(page, server):
    open_files(page, server, three_actions())
    turn_to(page, "B", "A")
    judge(page, CASE_1.values())
    page.get_by_text("Change files").click()
    revised = three_actions({"event": "C", "after": "B", "level": "complete"})
    choose(page, revised, model("note.json", name="Revised"))
    expect(top(page, "fuzzy")).to_have_text("1.00e-3")
    button(page, "Carry that work over").click()
    expect(top(page, "fuzzy")).to_have_text("5.95e-3")


def test_another_base_with_five_factors_and_a_long_solve(page, tmp_path):
    path = tmp_path / "endless.json"
    path.write_bytes(endless().data)
    with serving(path, "--rules", FIVE_FACTORS) as served:
        page.goto(served.url)
        expect(page.locator("#model-status")).to_contain_text("Finding the combinations")
        page.get_by_text("One pair").click()
        expect(typed(page)).to_have_count(5)
        judge(page, ["0min", "alike", "alike", "same crew", "extreme"])
        expect(page.locator(".level").first).to_have_text("complete")  # by that base's last rules
        page.get_by_role("link", name="Model").click()
        button(page, "Stop").click()
        expect(page.locator("#model-status")).to_contain_text("Stopped")

        # Only a solver that has given up the endless model can answer this.
        page.get_by_text("Change files").click()
        button(page, "Remove endless.json").click()
        choose(page, three_actions())
        expect(top(page, "fuzzy")).to_have_text("1.00e-6")
        page.close()
