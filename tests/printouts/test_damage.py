"""Damage is listed on its own line and nowhere else, and never hides a difference."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from equipot import InputError

REAL = re.compile(r"-?\d*[.,]\d+(?:E[-+]\d+)?")
CHARGE = "-1.85946"


def reals(run):
    return list(REAL.finditer(run.text))


def spliced(run, number, text):
    """The printout with one number replaced, and the line of that number."""
    before = run.text[: number.start()]
    return before + text + run.text[number.end() :], before.count("\n") + 1


@pytest.mark.parametrize(
    ("damaged", "likely"),
    [
        ("-.1.85946", CHARGE),
        ("- 1.85946", CHARGE),
        ("-1.859 46", CHARGE),
        ("-1 .85946", CHARGE),
        ("-1. 85946", CHARGE),
        ("-l.B5946", CHARGE),
        ("-1,85946", CHARGE),
        ("-185946", CHARGE),
        ("-.85946", CHARGE),
        ("-1.859946", CHARGE),
        ("-1.8?946", CHARGE),
        ("-1.8X9#6", CHARGE),
        ("********", None),
        ("#%&?", None),
        ("illegible", None),
    ],
)
def test_a_damaged_number_is_listed_and_not_compared(run, damaged, likely):
    check = run.check(run.text.replace(CHARGE, damaged))
    (finding,) = check.unreadable
    assert (finding.line, finding.text, finding.likely) == (run.line_of(CHARGE), damaged, likely)
    assert finding.expected == run.result.charges[6]
    assert (check.ok, check.compared) == (True, run.check(run.text).compared - 1)
    assert f"line {finding.line}: {damaged!r}" in check.text()


@pytest.mark.parametrize(
    "wrong",
    [
        "-1.85947",
        "1.85946",
        "-.1.85947",
        "-18.5946",
        "-1.9999999",
        "0.00000",
        "NaN",
        "-Infinity",
        "1E999",
    ],
)
def test_a_legible_number_that_differs_is_a_mismatch(run, wrong):
    check = run.check(run.text.replace(CHARGE, wrong))
    assert [(f.line, f.text) for f in check.mismatches] == [(run.line_of(CHARGE), wrong)]
    assert (check.ok, check.unreadable) == (False, [])


def test_a_stray_minus_is_not_passed_over(run):
    assert not run.check(run.text.replace("1.07727", "- 1.07727", 1)).ok


def test_numbers_run_together(run):
    check = run.check(re.sub(r"3.48623 +3.48623", "3.486233.48623", run.text))
    assert [(f.text, f.likely) for f in check.unreadable] == [("3.486233.48623", "3.48623 3.48623")]
    assert check.ok
    parted_by_a_sign = run.check(re.sub(r" +-(?=[.\d])", "-", run.text))
    assert (parted_by_a_sign.ok, parted_by_a_sign.unreadable) == (True, [])


def test_a_split_exponent(run):
    check = run.check(run.text.replace("E-01", " E-01", 1))
    assert (check.ok, [f.likely for f in check.unreadable]) == (True, [".937133E-01"])


def test_the_last_of_six_digits_is_caught_in_every_number(run):
    fields = run.text.index("C. ELECT")
    six = [n for n in reals(run) if re.fullmatch(r"-?[\d.]{7}(E...)?", n[0]) and n.start() < fields]
    assert len(six) == 190
    text = run.text
    for number in six:
        at = number.start() + number[0].startswith("-") + 6
        text = text[:at] + str(int(text[at]) ^ 1) + text[at + 1 :]
    assert len(run.check(text).mismatches) == len(six)


@pytest.mark.parametrize(
    ("name", "start"),
    [("pissolato", "SUMEXM"), ("pissolato", "DIFE"), ("mcampo", "# 1"), ("robin", "")],
)
def test_one_last_digit_is_caught_in_the_other_programs(run_of, name, start):
    run = run_of(name)
    number = REAL.search(run.text, run.text.index(start))
    text, line = spliced(run, number, number[0][:-1] + str(int(number[0][-1]) ^ 1))
    assert [finding.line for finding in run.check(text).mismatches] == [line]


@given(st.data())
def test_any_damage_stays_on_its_line(each_run, data):
    number = data.draw(st.sampled_from(reals(each_run)))
    at = data.draw(st.integers(1, len(number[0]) - 1))
    mark = data.draw(st.sampled_from(["?", "..", "x", "#"]))
    text, line = spliced(each_run, number, number[0][:at] + mark + number[0][at:])
    check = each_run.check(text)
    assert ([finding.line for finding in check.unreadable], check.mismatches) == ([line], [])
    assert check.ok


@given(st.data())
def test_a_lost_number_is_listed_and_shifts_nothing(each_run, data):
    text, _ = spliced(each_run, data.draw(st.sampled_from(reals(each_run))), "")
    check = each_run.check(text)
    assert (check.mismatches, [finding.note for finding in check.unreadable]) == ([], ["missing"])
    assert not check.ok


@pytest.mark.parametrize(("first", "count"), [(13, 1), (40, 30), (190, 2)])
def test_lost_lines(run, first, count):
    check = run.check(run.lines[:first] + run.lines[first + count :])
    lost = len(REAL.findall(" ".join(run.lines[first : first + count])))
    assert (check.mismatches, len(check.unreadable), check.ok) == ([], 1, False)
    assert check.compared == run.check(run.text).compared - lost
    assert f"lacks {lost} of" in check.text()


def test_rows_lost_among_rows_that_are_nearly_alike(run_of):
    run = run_of("robin", "robin-sphere.toml").changed(Nu=100, Nv=100, Ex=0)
    check = run.check(run.lines[:30] + run.lines[50:])
    assert (check.compared, check.mismatches, len(check.unreadable)) == (8000, [], 1)


def test_a_repeated_line_is_surplus(run):
    line = run.line_of(CHARGE)
    check = run.check(run.lines[:line] + run.lines[line - 1 :])
    assert [finding.expected for finding in check.mismatches] == [None] * 4
    assert {finding.line for finding in check.mismatches} <= {line, line + 1}


@pytest.mark.parametrize("cut", [7, 30, 200])
def test_a_truncated_file_does_not_pass(run, cut):
    check = run.check(run.text[:-cut])
    assert not check.ok


def test_a_copy_that_is_mostly_illegible_does_not_pass(run):
    start = run.text.index(CHARGE)
    text = run.text[run.text.index("INDICACION") : start] + REAL.sub("*****", run.text[start:])
    check = run.check(text)
    assert (check.ok, check.mismatches) == (False, [])


def test_a_resistance_that_the_run_lacks(run_of):
    run = run_of("mcampo", "mcampo-two.toml")
    first = run.inputs.electrode1
    run = run.changed(**{"electrode2.y": first.y, "electrode2.x_start": first.x_end})
    assert run.check(run.text).ok
    assert [f.text for f in run.check(run.text + "RESISTEN 3,20\n").mismatches] == ["3,20"]


@given(
    st.lists(
        st.tuples(st.floats(0, 1), st.text("0123456789.,-+EeD*= \n\tNa()Il", max_size=9)),
        max_size=30,
    )
)
def test_no_text_breaks_the_reader(each_run, edits):
    text = each_run.text
    for fraction, inserted in edits:
        at = int(fraction * len(text))
        text = text[:at] + inserted + text[at + 3 :]
    try:
        check = each_run.check(text)
    except InputError:
        return
    assert all(0 < f.line <= text.count("\n") + 1 for f in check.mismatches + check.unreadable)
