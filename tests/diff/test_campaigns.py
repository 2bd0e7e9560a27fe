"""Generated inputs. Planted mistakes run on threads, which see the patched port."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from equipot import InputError, verify
from equipot.legacy import build
from equipot.verify.programs import PROGRAMS, find_program


def on_threads(program, count, seed=1, workers=1, **options):
    with ThreadPoolExecutor(workers) as executor:
        return verify.campaign(program, count, seed, executor=executor, **options)


@pytest.mark.parametrize("program", PROGRAMS)
def test_a_quick_campaign_finds_nothing(program, tmp_path):
    count = 8 if program == "mcampo" else 50
    found = on_threads(program, count)
    assert [each.verdict for each in found.inputs] == ["identical"] * count
    assert len({each.values for each in found.inputs}) > 4  # the inputs vary
    assert not list(tmp_path.iterdir())


def test_a_seed_gives_the_same_whatever_runs_it(cli):
    done = cli("diff", "bruce", "--random", 24, "--seed", 5, "--jobs", 2, "--json")
    assert (done.status, done.json["seed"]) == (0, 5)
    assert "24/24" in done.err
    assert done.json == on_threads("bruce", 24, 5).to_dict()
    assert done.json["inputs"][:9] == on_threads("bruce", 9, 5, workers=2).to_dict()["inputs"]
    assert done.json["inputs"] != on_threads("bruce", 24, 6).to_dict()["inputs"]


def test_a_failure_is_shrunk_and_saved_beside_what_is_there(plant, tmp_path, cli):
    def wrong_when_large(result):
        return replace(result, matrix=result.matrix * (1 + 1e-9 * (len(result.charges) > 40)))

    plant("rogowski", wrong_when_large)
    found = on_threads("rogowski", 12)
    assert (found.ok, found.first_bug) == (False, "matrix")
    assert 1 < sum(not each.ok for each in found.inputs) < 12
    (path,) = [each.saved_as for each in found.inputs if each.saved_as]
    assert cli("diff", "rogowski", path, "--json").json["first_bug"] == "matrix"
    program = find_program("rogowski")
    assert program.read(path).charges_wanted <= 41
    assert all(len(number) <= 6 for number in path.read_text().split())

    shrunk = path.read_text()
    path.write_text("mine")
    (again,) = [each.saved_as for each in on_threads("rogowski", 12).inputs if each.saved_as]
    assert (path.read_text(), again.read_text()) == ("mine", shrunk)


@pytest.mark.parametrize(("program", "stage"), [("pissolato", "normals"), ("robin", "sigma")])
def test_other_formats_reproduce_their_failure(program, stage, plant, tmp_path):
    plant(program, stage, 1 + 1e-6)
    (tmp_path / "kept").mkdir()
    assert not on_threads(program, 2, save_to=tmp_path / "kept").ok
    assert verify.diff(program, tmp_path / "kept").first_bug == stage


def test_refusing_a_sound_input_is_a_bug(plant):
    def refuse(result):
        raise InputError("no")

    plant("robin", refuse)
    found = on_threads("robin", 2)
    assert found.verdict == "bug"
    assert found.inputs[0].saved_as.is_file()


def test_noise_passes_and_saves_nothing(plant, tmp_path):
    plant("semicircular", "charges", 1 + 4e-16)
    found = on_threads("semicircular", 10)
    assert (found.ok, found.verdict, found.first_difference) == (True, "noise", "charges")
    assert not list(tmp_path.iterdir())


def test_an_executable_in_a_campaign(tmp_path, cli):
    assert on_threads("bruce", 5, executable=build.executable("bruce")).to_dict()["compared"] > 500
    wrong = ("--executable", build.executable("rogowski"))
    done = cli("diff", "bruce", "--random", 2, "--jobs", 1, *wrong)
    (path,) = tmp_path.iterdir()
    assert done.status == 1
    assert f"saved as {path.name}" in done.out
    assert cli("diff", "bruce", path, *wrong).status == 1


def test_results_that_print_as_zeros_are_counted_apart():
    found = on_threads("robin", 12, executable=build.executable("robin"))
    assert found.ok
    assert {(bool(each.unchecked), bool(each.checks)) for each in found.inputs} == {
        (True, False),
        (False, True),
    }


def test_an_executable_that_never_starts_is_no_pass(tmp_path):
    path = tmp_path / "garbage"
    path.write_bytes(b"\0\1\2")
    path.chmod(0o755)
    with pytest.raises(InputError, match="cannot be started"):
        on_threads("bruce", 2, executable=path)


def test_a_dask_cluster_gives_the_same(cli):
    distributed = pytest.importorskip("distributed")
    local = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, processes=False, **local
    ) as on:
        done = cli("diff", "bruce", "--random", 12, "--scheduler", on.scheduler_address, "--json")
    assert done.json == on_threads("bruce", 12, 0).to_dict()
