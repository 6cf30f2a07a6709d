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


def says(page, selector, words):
    page.wait_for_selector(f"{selector}:has-text('{words}')")


def test_a_blind_test_on_a_phone_survives_what_comes_between(join):
    desk, phone = join("desk"), join("phone")
    desk.wait_for_selector("#link-status:has-text('joined')")
    start_test(desk, "Blind test")
    await_trial(phone, 1, "#left")
    check_question_count_label_and_blank(phone)
    check_a_tap_while_offline_is_kept(phone)
    check_the_desktop_says_when_the_phone_has_gone(desk, phone)
    tab = check_other_pages_wait(phone, join)
    desk.click("#stop")
    assert [row["answered_on"] for row in saved_rows(desk)] == ["phone"] * 3

    tab.click("#take-phone")
    phone.wait_for_selector("#left[aria-label=Difference]")
    says(desk, "#link-status", "Another tab has the phone")
    for page in (desk, tab):
        page.goto("about:blank")
    says(phone, "#handset-text", "page has gone")


def check_question_count_label_and_blank(phone):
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


def check_a_tap_while_offline_is_kept(phone):
    phone.context.set_offline(True)
    phone.tap("#choose")
    says(phone, "#handset-text", "Your answer is kept")
    phone.context.set_offline(False)
    await_trial(phone, 3, "#left")


def check_the_desktop_says_when_the_phone_has_gone(desk, phone):
    url = phone.url
    phone.goto("about:blank")
    says(desk, "#test-notice", "The phone has gone")
    phone.goto(url)
    await_trial(phone, 3, "#left")
    desk.wait_for_selector("#test-notice", state="hidden")


def check_other_pages_wait(phone, join):
    tab, other_phone = join("desk"), join("phone")
    says(tab, "#link-status", "Another tab has the phone")
    says(other_phone, "#handset-text", "Another phone")
    assert tab.is_hidden("#take-phone")
    assert other_phone.locator("button:visible").count() == 0
    tab.click("#views :text('Difference')")
    phone.tap("#choose")
    await_trial(phone, 4, "#left")
    return tab
