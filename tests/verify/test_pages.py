import hashlib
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


@pytest.mark.legacy
def test_diff_page_keeps_names_and_printout_text_as_text(cli, tmp_path):
    deck, printout = tmp_path / "<b>$deck$.dat", tmp_path / "<i>scan.txt"
    deck.write_text(cli("example", "bruce").out)
    printout.write_text(cli("run", "bruce", deck).out.replace("1.06811", "1.06<s>811", 1))
    cli("diff", "bruce", deck, "--against", printout, "--report", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    for tag in "bis":
        assert f"&lt;{tag}&gt;" in page
        assert f"<{tag}>" not in page
    assert "on a tie" in page
    assert hashlib.sha256(deck.read_bytes()).hexdigest() in page
    assert hashlib.sha256(printout.read_bytes()).hexdigest() in page


@pytest.mark.legacy
def test_diff_page_of_a_folder_lists_a_bad_file_and_spares_the_inputs(cli, tmp_path):
    (tmp_path / "good.dat").write_text(deck := cli("example", "bruce").out)
    (tmp_path / "bad.dat").write_text("105 32")
    assert cli("diff", "bruce", tmp_path, "--report", tmp_path / "page.html").status == 2
    assert "ends before D" in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "would be lost" in cli("diff", "bruce", tmp_path, "--report", tmp_path / "good.dat").err
    assert (tmp_path / "good.dat").read_text() == deck


@pytest.mark.legacy
def test_diff_page_of_a_campaign(cli, tmp_path):
    arguments = "--random", 3, "--jobs", 1, "--report", tmp_path / "page.html"
    assert cli("diff", "rogowski", *arguments).status == 0
    assert "3 inputs generated from seed 0" in (tmp_path / "page.html").read_text(encoding="utf-8")
