"""Each defect of the printed program, shown in both engines. docs/robin.md has the numbers."""

from dataclasses import replace

import numpy as np
import pytest

from equipot.pyport.robin import Inputs
from equipot.verify.programs import find_program

ROBIN = find_program("robin")
SPHERE = Inputs(geometria=1, Nu=30, Nv=30, Ex=0)
PI = 3.141592


def test_the_printed_settings(engine):
    result = ROBIN.run(Inputs(), engine)
    assert (result.passes, result.failure) == (3, None)
    assert result.sigma[[0, 30], 0] == pytest.approx([1.333826, 0.227039], abs=5e-7)


@pytest.mark.parametrize(("geometria", "others"), [(1, 12 * 7 + 1), (2, 12 * 9 - 1)])
def test_1_2_3_9_the_field_term(engine, geometria, others):
    inputs = Inputs(geometria, Nu=12, Nv=9, r=2, R=5, Ex=1e9, Ey=-2e9, Ez=3e9, max_passes=1)
    result = ROBIN.run(inputs, engine)
    added = result.sigma - ROBIN.run(replace(inputs, Ex=0, Ey=0, Ez=0), engine).sigma
    once = 1e-9 / (36 * PI) * result.surface.raw_normals @ inputs.field
    assert added[:, 1:-1] == pytest.approx(others * once[:, 1:-1], rel=1e-10, abs=1e-12)


def test_3_the_raw_normal_is_the_cross_product_of_the_tangents(engine):
    for geometria, dv in ((1, PI / 199), (2, 2 * PI / 200)):
        surface = ROBIN.run(Inputs(geometria, 200, 200, r=2, R=5, Qtotal=0), engine).surface
        along_u, along_v = np.gradient(surface.positions, 2 * PI / 200, dv, axis=(0, 1))
        inner = np.s_[1:-1, 1:-1]
        assert np.allclose(
            np.cross(along_v, along_u)[inner], surface.raw_normals[inner], 1e-3, 1e-4
        )


def test_4_the_torus_starts_with_too_much_charge(engine):
    result = ROBIN.run(Inputs(precision=1e9), engine)
    assert result.charge == pytest.approx(PI * 3 * 10)
    assert "94.25 C, not 10 C" in result.warnings[0]


def test_5_each_pass_divides_a_sphere_by_its_radius(engine):
    unit, double = (ROBIN.run(replace(SPHERE, r=r, max_passes=1), engine) for r in (1, 2))
    assert double.charge == pytest.approx(unit.charge / 2)


def test_5_so_a_small_sphere_diverges_and_says_so(engine):
    result = ROBIN.run(replace(SPHERE, Nu=8, Nv=8, r=0.01), engine)
    assert "diverged" in result.failure
    assert np.isfinite(result.sigma).all()


def test_6_a_tight_precision_drains_the_sphere_and_never_stops_the_torus(engine):
    drained = ROBIN.run(replace(SPHERE, Nu=12, Nv=12, precision=1e-12), engine)
    assert drained.settled
    assert 0 < drained.charge < 0.001
    growing = ROBIN.run(Inputs(Nu=12, Nv=12, Ex=0, precision=1e-12), engine)
    assert growing.passes == 1000
    assert "cap of 1000 passes" in growing.failure


def test_7_an_uncharged_body_is_never_iterated(engine):
    result = ROBIN.run(Inputs(Qtotal=0), engine)
    assert (result.passes, result.sigma.any()) == (0, False)
    assert "no pass was made" in result.warnings[0]


def test_8_six_decimals_print_a_small_density_as_zero(engine):
    result = ROBIN.run(replace(SPHERE, Qtotal=1e-6), engine)
    assert result.sigma.all()
    assert ROBIN.output_files(result)["valoresS.txt"] == ("0.000000\t" * 30 + "\n") * 30


def test_the_error_is_that_of_the_dropped_cell(engine):
    sigma = ROBIN.run(replace(SPHERE, Nu=60, Nv=61), engine).sigma / (10 / (4 * np.pi))
    long, short = 2 * np.pi / 60, np.pi / 60
    predicted = long / (2 * np.pi) * (np.log(long / (4 * np.pi * short)) + np.euler_gamma)
    assert sigma[0, 30] - 1 == pytest.approx(predicted, rel=0.01)
    assert sigma[0].argmin() == 30
    assert sigma[0].argmax() in (1, 59)
    assert (sigma[:, [0, -1]] == sigma[0, [0, -1]]).all()
