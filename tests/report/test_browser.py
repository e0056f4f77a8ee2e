"""The page in headless Chromium, read from a file."""

import pytest
from playwright.sync_api import sync_playwright

from routeproof.report.folder import write_report
from tests.support import report_subjects as subjects

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]

PLACES = """[...document.querySelectorAll(".picture .body")].map((body) => {
  const { x, y } = body.getBBox();
  return [x, y, Math.round(body.ownerSVGElement.getBoundingClientRect().top + scrollY)];
})"""

PROBLEMS = """() => {
  document.querySelectorAll("details").forEach((details) => (details.open = true));
  const problems = document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [];
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect();
    // A line's box is taller than its letters, so a quarter is taken off above and below.
    const labels = [...svg.querySelectorAll("text")]
      .map((text) => [text.textContent, text.getBoundingClientRect()])
      .filter(([, box]) => box.width)
      .map(([text, { left, right, top, height }]) =>
        ({ text, left, right, top: top + height / 4, bottom: top + (3 * height) / 4 }));
    labels.forEach((a, i) => {
      if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top || a.bottom > frame.bottom)
        problems.push(`${a.text} is clipped`);
      for (const b of labels.slice(0, i))
        if (a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)
          problems.push(`${a.text} overlaps ${b.text}`);
    });
  }
  return problems;
}"""


@pytest.fixture(scope="module")
def browser():
    chromium = subjects.needed("chromium")
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield launched
        launched.close()


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a subject's report. Afterwards, the console must be empty and nothing else must have been fetched."""
    complaints, pages = [], []

    def open_report(subject, **options):
        address = write_report(tmp_path, subject, "routeproof check").as_uri()
        page = browser.new_page(offline=True, **options)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error))
        page.on("request", lambda request: request.url == address or complaints.append(request.url))
        page.goto(address)
        pages.append(page)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert complaints == []


def names(page, look):
    return page.locator(f".picture .node.{look} .name").all_text_contents()


def title(page):
    return page.locator(".title").inner_text()


def test_stepping_through_a_witness(visit):
    page = visit([subjects.third_rounds()], viewport={"width": 760, "height": 900})
    before = page.evaluate(PLACES)
    assert (title(page), names(page, "opaque"), names(page, "loaded")) == ("Start", [], list("abcd"))
    page.get_by_role("button", name="Next").click()
    page.keyboard.press("ArrowRight")
    assert (title(page), names(page, "active")) == ("Round 1, activation 2 of 4", ["b"])
    assert page.locator(".sentence").inner_text().startswith("b chooses c, its second choice")
    assert page.locator(".mistaken td").all_inner_texts()[1:] == ["a → b → r", "a → b → c → r"]
    assert page.locator(".picture .rank.chosen").all_text_contents() == ["1", "2", "4", "4"]
    page.keyboard.press("Shift+ArrowRight")
    page.keyboard.press("ArrowRight")
    assert (title(page), names(page, "opaque")) == ("End of round 1", list("abcd"))
    assert page.locator(".picture .arc.looping").count() == 4
    assert page.evaluate(PLACES) == before
    page.keyboard.press("ArrowLeft")
    assert title(page) == "Round 1, activation 4 of 4"
    page.get_by_role("button", name="Back a round").click()
    assert title(page) == "Start"


def test_any_failing_order_can_be_played(visit):
    page = visit([subjects.third_rounds()])
    assert page.locator(".orders button").count() == 24
    page.get_by_role("button", name="d,c,b,a").click()
    assert names(page, "active") == ["d"]
    page.keyboard.press("End")
    assert names(page, "loaded") == list("acd")
    assert page.locator(".picture .packet:visible").count() == 3


def test_an_endless_run_goes_round_its_cycle(visit):
    page = visit([subjects.endless()])
    assert page.locator(".cycle .stage-name").all_inner_texts() == ["Round 2", "Round 3"]
    page.locator(".tick").last.click()
    page.keyboard.press("ArrowRight")
    assert title(page) == "Round 2, activation 1 of 2"


def test_the_arrow_keys_move_only_the_stepper_in_view(visit):
    page = visit([subjects.growth(), subjects.endless()])
    page.locator(".stepper").last.scroll_into_view_if_needed()
    page.keyboard.press("ArrowRight")
    assert page.locator(".title").all_inner_texts() == ["Start", "Round 1, activation 1 of 2"]


def test_colours_and_sets_are_marked_by_more_than_colour(visit):
    page = visit([subjects.monotone()])
    assert page.locator(".picture .tag:visible").all_text_contents() == list("BBBBR")
    page = visit([subjects.growth()])
    page.get_by_role("button", name="On a round").click()
    assert page.locator(".picture .ring:visible").count() == 2
    assert page.locator(".ring-key").inner_text() == "𝕆"


def test_the_stepper_keeps_names_as_text(visit):
    page = visit([subjects.awkward()])
    page.locator(".tick").nth(3).click()
    assert page.locator(".sentence").inner_text() == 'a_b&c% chooses <b>, its second choice, since " is opaque.'
    assert page.locator(".acting td").last.inner_text() == "a_b&c% → <b> → r"


def test_without_javascript_the_first_frame_and_every_order_show(visit):
    page = visit([subjects.third_rounds()], java_script_enabled=False)
    assert page.locator(".picture .arc.chosen:visible").count() == 4
    assert page.locator(".picture .tag:visible, .picture .ring:visible, .controls:visible").count() == 0
    assert page.locator(".orders > :visible").count() == 24


def test_a_link_in_a_proof_unfolds_what_it_leads_to(visit):
    page = visit([subjects.proved("union")], viewport={"width": 360, "height": 800})
    link = page.locator("#proof > .formula a").first
    target = page.locator(f'[id="{link.get_attribute("href")[1:]}"]')
    for _ in range(2):  # the second time, the address does not change
        assert not target.is_visible()
        link.click()
        assert target.is_visible()
        target.evaluate("entry => entry.closest('details').open = false")
    assert page.evaluate(PROBLEMS) == []


def test_print_unfolds_everything_and_hides_the_controls(visit):
    page = visit([subjects.growth()])
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details li").last.is_visible()
    assert not page.locator(".controls").is_visible()


@pytest.mark.parametrize("name", ["catalogue", "reductions", "awkward", "large_run", "sampled_analysis", "bounds"])
def test_nothing_overlaps_or_is_clipped_on_a_desktop_or_a_phone(visit, name):
    page = visit(subjects.SUBJECTS[name]())
    assert page.locator("svg text").count() > 0
    for width in (1280, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(PROBLEMS) == []
