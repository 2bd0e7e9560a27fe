import re

import pytest

from equipot.verify.pages.digits import ALL_DIGITS, digits


def test_verify_page_is_whole_and_self_contained(cli, tmp_path):
    outcome = cli("verify", "rogowski", "--port-only", "--report", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert outcome.status == 0
    assert page.index("OK: every check") < page.index("<table")
    for part in ("Digits of agreement", "Field arrows", "against gap", "Errata", "DH = 2.6", "CPU"):
        assert part in page
    assert re.search(r"legacy/delgado/coor\.f</td><td>[0-9a-f]{64}<", page)
    assert all(source.startswith("data:") for source in re.findall(r'(?:src|href)="(.*?)"', page))


def test_unwritable_page_is_refused_before_the_work(cli, tmp_path):
    outcome = cli("verify", "--report", tmp_path / "absent" / "page.html")
    assert (outcome.status, outcome.out) == (2, "")


@pytest.mark.parametrize(
    ("difference", "expected"), [(0, ALL_DIGITS), (2e-3, 3), (5, 0), (float("nan"), 0)]
)
def test_digits_of_agreement(difference, expected):
    assert digits(difference, 2) == pytest.approx(expected)
