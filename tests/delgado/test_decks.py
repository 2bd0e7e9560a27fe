"""Decks as people keep them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import equipot
from equipot import InputError
from equipot.pyport.delgado.deck import Deck, deck_text, read_deck

FIRST, SECOND = "105 32 5 1 3.2 5 8 1E-18 1", "1 80 16 2.6"
CLEAN = f"{FIRST}\n{SECOND}\n"
EXPECTED = Deck(105, 32, 5, 1, 3.2, 5, 8, 1e-18, 1, 1, 80, 16, 2.6)

KEPT = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "ctrl-z": CLEAN.replace("\n", "\r\n") + "\x1a",
    "ctrl-z on the last value": CLEAN.strip() + "\x1a",
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "tabs": CLEAN.replace(" ", "\t"),
    "blank lines": f"\n\n{FIRST}\n \n\n{SECOND}\n\n",
    "commas": CLEAN.replace(" ", ","),
    "commas and blanks": CLEAN.replace(" ", " , "),
    "trailing commas": CLEAN.replace(" ", ",").replace("\n", ",\n"),
    "d exponent": CLEAN.replace("1E-18", "1D-18").replace("105", "1.05d+2"),
    "wrapped": "105 32 5\n1 3.2 5 8\n1E-18 1\n1 80\n16 2.6\n",
    "title": f"ELECTRODO SEMICIRCULAR\n{CLEAN}",
    "title with numbers": f"Run 3, gap 5 cm, 1991\n{CLEAN}",
    "title that starts with a number": f"1991 thesis deck\n{CLEAN}",
    "title that starts with three numbers": f"105 32 5 semicircular\n{CLEAN}",
    "title that starts with a list": f"5, 10 and 15 cm\n{CLEAN}",
    "record put aside as a Fortran comment": f"C {FIRST.replace('32', '30')}\n{CLEAN}",
    "remark after a comma": f"{FIRST}\n{SECOND},2nd record\n",
    "title in a code page": f"Diseño de electrodos\n{CLEAN}".encode("cp1252"),
    "headings": f"R T D A DR DZ ANN EPS U\n{FIRST}\nN L ND DH\n{SECOND}\n",
    "remarks": f"{FIRST}  R T D, gap 5 cm\n{SECOND} ! 80 charges\nend of deck\n",
    "slash": f"{FIRST} /\n{SECOND}/\n",
    "whole reals": f"{FIRST}\n1. 80. 16. 2.6\n",
}
REFUSED = {
    "decimal commas": (CLEAN.replace(".", ","), "decimal comma"),
    "one decimal comma": (CLEAN.replace("2.6", "2,6"), "decimal comma"),
    "decimal commas and semicolons": (CLEAN.replace(".", ",").replace(" ", ";"), "decimal comma"),
    "decimal comma before a unit": (CLEAN.replace("2.6", "2,6cm"), "decimal comma"),
    "decimal commas among commas": (CLEAN.replace(".", ",").replace(" ", ","), "decimal comma"),
    "two first records": (f"{FIRST} old\n{CLEAN}", "one too many"),
    "empty": ("", "ends before R"),
    "one record": (FIRST, "ends before N"),
    "value missing": (CLEAN.replace("32 ", ""), "one too many|ends before"),
    "value left out": (CLEAN.replace("105 32", "105,,"), "T is left empty"),
    "typing slip": (CLEAN.replace("3.2", "3.z"), "DR is '3.z'"),
    "slip in the first value": (CLEAN.replace("105", "1O5"), "R is '1O5'"),
    "nan": (CLEAN.replace("3.2", "NaN"), "DR is 'NaN'"),
    "overflow": (CLEAN.replace("3.2", "1e999"), "not a finite number"),
    "fractional count": (CLEAN.replace("80", "80.5"), "L = 80.5 is not a whole"),
    "two decks": (CLEAN * 2, "line 3: more numbers"),
    "huge repeat": (f"999999999*1\n{SECOND}", "one too many"),
    "binary": (bytes(range(256)), "text|Ctrl-Z"),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "deck.dat"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize("form", KEPT)
def test_reads_as_the_clean_deck(saved, form):
    assert read_deck(saved(KEPT[form])) == EXPECTED


def test_repeat_counts(saved):
    deck = read_deck(saved(f"105 32 5 1 2*5. 8 1E-18 1\n{SECOND}"))
    assert (deck.row_step, deck.ring_depth, deck.first_step) == (5, 5, 8)


@pytest.mark.parametrize("form", REFUSED)
def test_refusal_names_the_file_and_cause(saved, form):
    content, cause = REFUSED[form]
    with pytest.raises(InputError, match=f"deck.dat: .*({cause})"):
        equipot.run("semicircular", saved(content))


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=10, max_size=10))
def test_written_decks_read_back_exactly(saved, reals):
    deck = Deck(*reals[:9], 1, 80, 16, reals[9])
    assert read_deck(saved(deck_text(deck))) == deck
