"""A desktop and a phone in a blind test, with fixed pictures, and what can come between them."""

import itertools

import pytest

from clips import save
from pages import (
    NO_WEBGL,
    SMALL_WINDOW,
    await_trial,
    frame,
    page_data,
    saved_rows,
    served,
    start_test,
)

# Notes what the phone's canvas holds whenever that changes, and when.
WATCH = """(canvas) => {
  window.seen = [];
  new MutationObserver(() => {
    const what = canvas.width ? canvas.ariaLabel : "blank";
    if (what !== seen.at(-1)?.[0]) seen.push([what, performance.now()]);
  }).observe(canvas, { attributes: true });
}"""


@pytest.fixture
def join(new_page, tmp_path):
    def open_page(side):
        page = new_page(*(SMALL_WINDOW if side == "desk" else (568, 320)), has_touch=True)
        page.add_init_script(NO_WEBGL)
        page.goto(server.url if side == "desk" else server.phone_url)
        return page

    with served(page_data(save(tmp_path / "photo.png", frame()), strengths=[1])) as server:
        yield open_page


@pytest.fixture
def pair(join):
    desk, phone = join("desk"), join("phone")
    desk.wait_for_selector("#link-status:has-text('joined')")
    start_test(desk, "Blind test")
    await_trial(phone, 1, "#left")
    return desk, phone


def says(page, selector, words):
    page.wait_for_selector(f"{selector}:has-text('{words}')")


def test_the_phone_asks_counts_labels_and_puts_a_blank_between_copies(pair):
    _, phone = pair
    assert "Trial 1 of 6. Which looks more like the original" in phone.inner_text("main")
    phone.eval_on_selector("#left", WATCH)
    for letter in "BA":
        phone.tap(f"#show-{letter.lower()}")
        says(phone, "#choose:enabled", letter)
        assert phone.locator("#left-name:visible").inner_text() == letter
    phone.tap("#choose")
    await_trial(phone, 2, "#left")
    seen = phone.evaluate("seen")
    assert [what for what, _ in seen] == ["blank", "B", "blank", "A", "blank", "A"]
    assert all(end[1] - start[1] > 390 for start, end in list(itertools.pairwise(seen))[::2])
    for part in ("#left", "#test-text", "#choose"):
        x, y, width, height = phone.locator(part).bounding_box().values()
        assert min(x, y, 568 - x - width, 320 - y - height) >= -0.5


def test_a_tap_while_offline_is_kept_and_each_side_says_when_the_other_has_gone(pair):
    desk, phone = pair
    phone.context.set_offline(True)
    phone.tap("#choose")
    says(phone, "#handset-text", "Your answer is kept")
    phone.context.set_offline(False)
    await_trial(phone, 2, "#left")
    url = phone.url
    phone.goto("about:blank")
    says(desk, "#test-notice", "The phone has gone")
    phone.goto(url)
    await_trial(phone, 2, "#left")
    desk.wait_for_selector("#test-notice", state="hidden")
    desk.click("#stop")
    assert [(row["answer"], row["answered_on"]) for row in saved_rows(desk)] == [("A", "phone")]
    desk.goto("about:blank")
    says(phone, "#handset-text", "page has gone")


def test_a_second_tab_or_phone_waits_until_the_test_is_over(pair, join):
    desk, phone = pair
    tab, other_phone = join("desk"), join("phone")
    says(tab, "#link-status", "Another tab has the phone")
    says(other_phone, "#handset-text", "Another phone")
    assert tab.is_hidden("#take-phone")
    assert other_phone.locator("button:visible").count() == 0
    tab.click("#views :text('Difference')")
    phone.tap("#choose")
    await_trial(phone, 2, "#left")
    desk.click("#stop")
    tab.click("#take-phone")
    phone.wait_for_selector("#left[aria-label=Difference]")
    says(desk, "#link-status", "Another tab has the phone")
