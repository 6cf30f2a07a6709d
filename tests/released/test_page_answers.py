"""The answers that the comparison page of release 0.2.0 saved, of a scripted observer."""

from pathlib import Path

ANSWERS = Path(__file__).parent / "0.2.0" / "page" / "blind-test.csv"


def test_a_blind_tests_answers_give_the_tally_that_its_page_gave(cli):
    heading, _, tally, _ = cli("pool", ANSWERS).out.splitlines()
    assert heading == "Blind test: --from cinema --to mobile --model acuity --strength 1"
    assert tally.split()[-5:] == ["10", "30%", "11%", "to", "60%"]
