import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

from equipot import InputError
from equipot.legacy.build import executable

LEGACY = Path(__file__).parents[2] / "legacy"
# The report as a user's own build would write it: carriage control, and list-directed triples.
PLAIN_REPORT = """\
      SUBROUTINE ECO(TEXTO,X)
      CHARACTER*(*) TEXTO
      DOUBLE PRECISION X
      WRITE (2,'(A,10X,A,2X,F6.2)') '0',TEXTO,X
      END
      SUBROUTINE TITULO(TEXTO,N)
      CHARACTER*(*) TEXTO
      WRITE (2,'(A,10X,A,2X,I6)') '0',TEXTO,N
      END
      SUBROUTINE TABLA(X,I1,I2,I3)
      DOUBLE PRECISION X(*)
      WRITE (2,'(1X,4G15.6)') (X(I),I=I1,I2,I3)
      END
      SUBROUTINE LISTA(LETRA,X,Y,Z,N)
      CHARACTER*1 LETRA
      DOUBLE PRECISION X(N),Y(N),Z(N)
      WRITE (2,*) LETRA,'X(I)  ',LETRA,'Y(I)  ',LETRA,'Z(I)'
      DO 10 I=N,1,-1
        WRITE (2,*) X(I),Y(I),Z(I)
   10 CONTINUE
      END
"""


@pytest.fixture
def fake(tmp_path):
    """A 1991 program that runs some Python, with `out` the name of its output file."""

    def make(code):
        path = tmp_path / "my build; $(x)"
        path.write_text(
            f"#!{sys.executable} -S\nimport os, sys, time\ninput()\nout = input()\n{code}\n"
        )
        path.chmod(0o755)
        return path

    return make


def writing(text):
    return f"open(out, 'w').write({text!r})"


@pytest.mark.legacy
def test_our_own_executables_agree(each_run):
    check = each_run.execute(executable(each_run.program.name))
    assert (check.ok, check.sections_missing, check.unreadable) == (True, [], [])
    files = 7 if each_run.program.name == "robin" else 1
    assert check.compared == files * each_run.check(each_run.text).compared


@pytest.mark.legacy
def test_the_executable_of_another_program_fails(run, run_of):
    assert run.execute(executable("bruce")).mismatches
    assert "status 2" in run.execute(executable("pissolato")).text()


@pytest.mark.legacy
def test_a_field_that_overflows_in_the_original_is_no_failure(run):
    check = run.changed(U=5000).execute(executable("semicircular"))
    assert (check.ok, [finding.text for finding in check.unreadable]) == (True, ["******"])


@pytest.mark.legacy
def test_an_iteration_stopped_at_its_cap_is_still_compared(run_of):
    run = run_of("robin").changed(max_passes=1, precision=1e-30)
    assert run.result.failure
    assert run.execute(executable("robin")).ok


@pytest.mark.legacy
def test_rightly_printed_zeros_are_an_error(run_of):
    with pytest.raises(InputError, match="proves nothing"):
        run_of("robin").changed(Qtotal=1e-9, Ex=0).execute(executable("robin"))


@pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")
def test_a_build_with_gfortrans_own_output_and_other_arithmetic(run, tmp_path):
    (tmp_path / "plain.f").write_text(PLAIN_REPORT)
    sources = [LEGACY / "delgado" / f"{name}.f" for name in ("main", "checks", "coor", "rings")]
    sources += [LEGACY / "semicircular/perfil.f", LEGACY / "common/dgelg.f", "plain.f"]
    flags = ["-O2", "-march=native", f"-I{LEGACY / 'delgado'}", "-o", "own"]
    subprocess.run(["gfortran", *flags, *sources], cwd=tmp_path, check=True)
    for variant in (run, run.changed(U=-250), run.changed(D=12.5, DH=2.9)):
        check = variant.execute(tmp_path / "own")
        assert (check.ok, check.compared) == (True, variant.check(variant.text).compared), check


def test_a_relative_path_and_a_folder_of_its_own(run, fake, tmp_path, monkeypatch):
    record = tmp_path / "where"
    path = fake(f"{writing(run.text)}\nopen({str(record)!r}, 'w').write(os.getcwd())")
    monkeypatch.chdir(tmp_path)
    assert run.execute(path.name).ok
    assert not Path(record.read_text()).exists()
    assert set(tmp_path.iterdir()) == {path, record}


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: "",
        lambda text: text[:300],
        lambda text: text[:-7],
        lambda text: text[: text.rindex("\n", 0, -1) + 1],
        lambda text: text[: text.index("C. ELECT")],
        lambda text: re.sub(r"(?s)NUMERO DE COEF.*?(?=INDICACION)", "", text),
        lambda text: re.sub(r".*-1\.85946.*\n", "", text),
        lambda text: text.replace("-1.85946", "********"),
        lambda text: text.replace("-1.85946", "-1.85947"),
        lambda text: re.sub(r"\d*\.\d+", "0.0", text),
        lambda text: text.replace("X", "\0"),
    ],
)
def test_incomplete_or_wrong_output_fails_though_the_status_is_0(run, fake, spoil):
    assert not run.execute(fake(writing(spoil(run.text)))).ok


@pytest.mark.parametrize(
    ("ending", "said"),
    [("sys.exit('no memory')", "status 1.*no memory"), ("os.kill(os.getpid(), 15)", "signal 15")],
)
def test_a_crash_fails_even_after_a_whole_report(run, fake, ending, said):
    check = run.execute(fake(f"{writing(run.text)}\n{ending}"))
    assert (check.ok, check.mismatches) == (False, [])
    assert re.search(said, check.text(), re.DOTALL)


def test_a_hang_is_stopped_with_its_children(run, fake, tmp_path):
    pulse = tmp_path / "pulse"
    beat = f"open({str(pulse)!r}, 'a').write('.'); time.sleep(0.01)"
    code = f"if os.fork(): time.sleep(30)\nfor _ in range(3000): {beat}"
    check = run.execute(fake(code), timeout=1.5)
    assert (check.ok, check.compared) == (False, 0)
    assert "time limit of 1.5 s" in check.text()
    time.sleep(0.1)
    beats = pulse.read_text()
    time.sleep(0.2)
    assert pulse.read_text() == beats


def test_endless_output_is_stopped(run, fake, monkeypatch):
    monkeypatch.setattr("equipot.verify.printouts.process.MAX_BYTES", 2**20)
    check = run.execute(fake("for _ in range(9999): print('1.0 ' * 9999); time.sleep(0.001)"))
    assert "more than 1 MiB" in check.problems[0]


def test_a_pipe_in_place_of_the_output_is_not_waited_for(run, fake):
    assert "wrote nothing" in run.execute(fake("os.mkfifo(out)")).text()


def test_what_cannot_be_run_is_an_input_error(run, tmp_path):
    source = tmp_path / "main.f"
    source.write_text("      END\n")
    for path, said in [
        (tmp_path / "absent", "not a file"),
        (tmp_path, "not a file"),
        (source, "chmod"),
    ]:
        with pytest.raises(InputError, match=said):
            run.execute(path)
    source.chmod(0o755)
    with pytest.raises(InputError, match="cannot be started"):
        run.execute(os.fspath(source))


@pytest.mark.parametrize("timeout", [0, -1, float("nan"), float("inf")])
def test_a_useless_time_limit_is_refused(run, fake, timeout):
    with pytest.raises(InputError, match="time limit"):
        run.execute(fake(""), timeout)
