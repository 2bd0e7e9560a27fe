"""Sound printouts, however they were set and stored, and those that hold nothing to check."""

import json
import re

import pytest

from equipot import InputError


def assert_whole(run, content):
    check = run.check(content)
    assert (check.ok, check.unreadable, check.sections_missing) == (True, [], []), check
    assert check.compared == run.check(run.text).compared


def test_our_own_printout_agrees_in_every_number(each_run):
    check = each_run.check(each_run.text)
    sections = each_run.program.sections(each_run.result)
    assert check.compared == sum(s.size + (s.count is not None) for s in sections)
    assert (check.ok, check.approximate, check.unreadable) == (True, False, [])
    assert json.loads(json.dumps(check.to_dict(), allow_nan=False))["ok"] is True


@pytest.mark.parametrize(
    "store",
    [
        lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
        lambda text: text.replace("\n", "\r").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: f"\x1b[1m{text.replace('2', '２')}\x1b[0m".encode(),
        lambda text: text.replace("-", "−").replace("  ", "\xa0 ").encode(),
        lambda text: re.sub(r"(?m)^ +| +$", "", text).rstrip().lower().encode(),
        lambda text: re.sub(r"(?<=\d)\.(?=\d)|(?<=[ -])\.(?=\d)", ",", text).encode(),
        lambda text: re.sub(r"(?<=\d)[ \t]+(?=[-.\d]+\.|-?\.)", ";", text).encode(),
    ],
)
def test_however_the_file_was_saved(each_run, store):
    assert_whole(each_run, store(each_run.text))


@pytest.mark.parametrize(
    "spell",
    [
        lambda number: number.replace("E", "D"),
        lambda number: re.sub(r"^(-?)\.", r"\g<1>0.", number),
        lambda number: re.sub(r"E([-+])0(\d\d)$", r"E\1\2", number),
        lambda number: re.sub(r"E(-\d{3})$", r"\1", number),
        lambda number: number + ",",
    ],
)
def test_the_spellings_of_other_compilers(run, spell):
    assert_whole(run, run.respelled(spell))


def test_fewer_digits_are_held_to_fewer_digits(run):
    fields = ["C. ELECT.=", *(" ".join(f"{x:.3e}" for x in row) for row in run.result.fields)]
    assert run.check(fields).ok
    assert len(run.check("\n".join(fields).replace("-2.032e+01", "-2.033e+01")).mismatches) == 1


@pytest.mark.parametrize(
    ("potential", "gap", "caught"), [(1, 5, 1e-11), (500, 5, 5e-9), (1, 7, 1e-7)]
)
def test_seventeen_digits_are_held_to_what_compilers_agree_on(run, potential, gap, caught):
    run = run.changed(U=potential, D=gap)

    def shifted(by):
        rows = run.result.fields + (0, 0, by)  # noqa: RUF005 (an array)
        return run.check(["C. ELECT.=", *(" ".join(f"{x:.17g}" for x in row) for row in rows)])

    assert shifted(caught / 10).ok
    assert len(shifted(caught).mismatches) == len(run.result.fields)


def test_carriage_control_page_numbers_and_running_heads(run):
    lines = []
    for number, line in enumerate(filter(None, run.lines)):
        if number % 17 == 16:
            page = number // 17 + 1
            lines += [
                ("\f", f"{page}", f"- {page} -", f"1   Tesis UNI 1991, pag. {page}")[page % 4]
            ]
        lines.append(("0" if "=" in line else " 1+0"[number % 4]) + line)
    assert_whole(run, ["2.7.1 RESULTADOS DEL ELECTRODO SEMICIRCULAR", *lines, "*" * 60])


def test_counts_on_the_next_line_or_absent(run):
    assert_whole(run, re.sub(r"= +", "=\n\n", run.text))
    check = run.check(re.sub(r"(?<!IER)= +\d+\n", "=\n", run.text))
    assert (check.ok, check.compared) == (True, run.check(run.text).compared - 8)
    wrong = run.check(re.sub(r"POTEN= +15", "POTEN=\n12", run.text))
    assert [(f.text, f.expected) for f in wrong.mismatches] == [("12", 15)]


@pytest.mark.parametrize(
    ("heading", "scanned"),
    [
        ("NUMERO DE CARGAS ELECTRICAS=", "NÚMERO DE CARGAS ELÉCTRICAS ="),
        ("NUMERO DE CARGAS ELECTRICAS=", "NUMERO DE CARGAS ELECTR1CA5="),
        ("PUNTOS DE PRUEBA=", "PUNT0S DE PRUFBA"),
        ("PRUEBA DEL POTEN=", "## **PRUEBA DEL POTENCIAL=**"),
        ("C. ELECT.=", "C.ELECT. ="),
    ],
)
def test_damaged_headings(run, heading, scanned):
    assert_whole(run, run.text.replace(heading, scanned))


def test_a_section_without_its_heading_is_known_by_its_numbers(run):
    text = re.sub(r".*(ELECTRICAS|POTEN=|C\. ELECT).*\n", "", run.text)
    check = run.check(text.replace("6.63697", "6.63698", 1))
    assert (check.sections_missing, [f.text for f in check.mismatches]) == ([], ["6.63698"])


def test_numbers_under_no_known_heading_cannot_differ_unseen(run):
    other = run.changed(U=2).text.replace("NUMERO DE CARGAS ELECTRICAS=", "?")
    start, end = (run.line_of(heading) for heading in ("ELECTRICAS", "DE PRUEBA"))
    lines = [
        *run.lines[: start - 1],
        *other.splitlines()[start - 1 : end - 1],
        *run.lines[end - 1 :],
    ]
    assert len(run.check(lines).mismatches) == len(run.result.charges)


def test_whole_sections_may_be_missing(run):
    check = run.check(run.lines[run.line_of("POTEN=") - 1 :])
    assert (check.ok, check.sections_found) == (True, ["potentials", "fields"])
    assert "Not found: R, T, D, U, ring centres" in check.text()


def test_another_deck_or_profile_disagrees(run, run_of):
    for other in (run.changed(D=5.001), run.changed(L=60), run_of("bruce")):
        assert not run.check(other.text).ok
        assert other.check(run.text).mismatches


def test_two_runs_in_one_file(run):
    assert "several runs" in run.check(run.text + run.changed(D=10).text).text()


@pytest.mark.parametrize("text", ["", "\n\n", "Dear Miguel,\nthe results follow.\n", "x" * 2**20])
def test_a_file_without_numbers_is_an_error(each_run, text):
    with pytest.raises(InputError, match=r"printout\.txt: (holds no result|is far longer)"):
        each_run.check(text)


@pytest.mark.parametrize(
    ("name", "kept"),
    [("semicircular", slice(10)), ("pissolato", slice(6, 79)), ("mcampo", slice(6))],
)
def test_echoed_inputs_alone_are_an_error(run_of, name, kept):
    run = run_of(name)
    with pytest.raises(InputError, match="Only these were found"):
        run.check(run.lines[kept])


def test_an_input_or_another_programs_printout_is_an_error(run, run_of):
    pissolato, mcampo = run_of("pissolato"), run_of("mcampo")
    deck = run.program.write(run.inputs)[0]
    for reader, text in [
        (run, deck),
        (run, pissolato.text),
        (pissolato, run.text),
        (mcampo, run.text),
    ]:
        with pytest.raises(InputError, match="holds no result"):
            reader.check(text)


def test_only_zeros_are_an_error(each_run):
    with pytest.raises(InputError, match="zero"):
        each_run.check(re.sub(r"\d*[.,]\d+(E[-+]\d+)?", "0.000000", each_run.text))


def test_a_density_too_small_to_print_is_an_error(run_of):
    run = run_of("robin").changed(Qtotal=1e-9, Ex=0)
    with pytest.raises(InputError, match="proves nothing"):
        run.check(run.text)


def test_probes_and_onsets(run_of):
    run = run_of("pissolato", "pissolato-cylinder.toml")
    run = run.changed(temperature=20.0)
    assert {"DELTA", "PEEK", "RYAN"} <= set(run.check(run.text).sections_found)
    assert_whole(run, run.text)
