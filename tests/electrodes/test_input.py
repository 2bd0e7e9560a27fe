"""Impossible cases are refused, with the body and the place named."""

import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import equipot
from equipot import InputError
from equipot.electrodes import Arc, Case, Conductor, Dielectric, Probe

from .bodies import arc, box, solve, sphere, torus


def live(body, name="a"):
    return {"name": name, "potential": 1} | body


def drawn(*outline):
    return live({"outline": list(outline)})


@pytest.mark.parametrize(
    ("bodies", "message"),
    [
        (
            [drawn([1, 1], [2, 2], [2, 1], [1, 2])],
            "'a': its outline crosses or touches itself at [1.5, 1.5]",
        ),
        ([drawn([0, 1], [2, 1], [1, 1], [1, 2], [0, 2])], "crosses or touches itself at [1, 1]"),
        ([drawn([0, 1], arc([0, 5], [2, 3]), [0, 2], arc([0, 4], [1, 3]))], "crosses or touches"),
        ([drawn([0, 1], [-1, 2], [0, 3])], "'a': its outline has r < 0, at [-1, 2]"),
        ([drawn([1, 1], arc([1, 4], [-0.001, 2.5]))], "its outline has r < 0"),
        ([drawn([0, 1], [0, 2])], "encloses nothing"),
        ([drawn([1, 1], [2, 1])], "encloses nothing"),
        ([drawn([1, 1], [1, 1])], "has no length"),
        (
            [drawn([0, 1], [1, 1], [1, 2])],
            "does not close: one end is on the axis, and the other, [1, 2]",
        ),
        ([drawn([0, 1], arc([0, 2], [0, 3]))], "via = [0, 3] is in line"),
        ([drawn([0, 1], arc([0, 2], [0, 2]))], "via = [0, 2] is an end"),
        ([drawn(arc([0, 2], [1, 1]), [0, 1])], "begins with an arc"),
        ([drawn([0, 1], {"to": [0, 3]})], "`via` is missing"),
        ([drawn([0, 1], [1, math.nan], [0, 3])], "('a'), outline, item 2, item 2 = nan"),
        ([drawn([0, 1], [1, 2, 3], [0, 3])], "item 2 = [1, 2, 3] is not a list of 2"),
        ([live(sphere(1, 0.5))], "'a': it reaches below the earthed plane, to [0, -0.5]"),
        ([live(sphere(1, 1))], "'a' (at 1 V) touches the earthed plane at [0, 0]"),
        ([torus(3, 1, 1, charge=0)], "conductor 1 (floating) touches the earthed plane at [3, 0]"),
        (
            [live(sphere(1, 2)), sphere(1, 4, potential=0)],
            "and conductor 2 (at 0 V) touch at [0, 3]",
        ),
        ([live(sphere(4, 9)), torus(3, 1, 13, potential=0)], "touch at [2.4, 12.2]"),
        ([live(sphere(5, 6)), live(sphere(5, 12), "b")], "'a' and conductor 'b' cross at [4, 9]"),
        ([live(sphere(5, 6)), box(0, 9, 0, 2, permittivity=2)], "and dielectric 1 cross at [3, 2]"),
        ([live(box(0, 2, 1, 2)), box(1, 3, 1, 2, permittivity=2)], "cross at [2, 1]"),
        ([live(sphere(1, 2)), live(sphere(1, 2), "b")], "have the same outline"),
        ([live(sphere(1, 2)), live(sphere(1, 5))], "two bodies are named 'a'"),
        ([sphere(1, 2)], "conductor 1: it has neither a potential nor a charge"),
        ([live(sphere(1, 2, charge=0))], "both a potential and a charge"),
        ([sphere(1, 2, potential=math.inf)], "potential = inf is not a finite number"),
        ([sphere(1, 2, potential=1e308)], "potential = 1e+308 is too large"),
        ([sphere(1, 2, potential="1")], "potential = '1' is not a number"),
        ([live(sphere(-1, 2))], "radius = -1 is too small"),
        ([live(sphere(1e-12, 1e6))], "too little to compute with"),
        ([live({"shape": "sphere", "radius": 1})], "`z` is missing"),
        ([live(sphere(1, 2, gap=1))], "gap = 1 has no use"),
        ([live({"shape": "rogowsky"})], "Did you mean 'rogowski'?"),
        ([live(sphere(1, 2, potentail=1))], "Did you mean 'potential'?"),
        ([live(torus(1, 1, 5))], "leaves no hole"),
        (
            [live({"shape": "bruce", "radius": 1, "thickness": 2, "gap": 1})],
            "too small for the rim",
        ),
        ([live(sphere(1, 5)), sphere(1, 2, permittivity=0)], "permittivity = 0 is too small"),
        ([sphere(1, 2, permittivity=2)], "has no conductor"),
    ],
)
def test_refusals(bodies, message):
    with pytest.raises(InputError, match=re.escape(message)):
        solve(*bodies, ground_plane=True)


@pytest.mark.parametrize(("at", "message"), [([-1, 1], "r = -1"), ([1, -1], "z = -1")])
def test_probes_outside_the_world(at, message):
    with pytest.raises(InputError, match=f"probe 1: {message}"):
        solve(sphere(1, 2, potential=1), probes=[at], ground_plane=True)


def test_doubtful_cases_get_warnings():
    solution = solve(
        sphere(2, 0, potential=1), sphere(1, 0, permittivity=3), probes=[[1.414213, 1.414213]]
    )
    assert "dielectric 1 has no effect" in solution.warnings[0]
    assert "probe 1 is 8e-07 m inside metal" in solution.warnings[1]


def test_a_near_miss_gets_a_warning():
    """A film of air that rounding left between metal and solid would multiply the field."""
    plate = {"shape": "semicircular", "radius": 3, "thickness": 1, "gap": 1.000001, "potential": 1}
    solution = solve(plate, box(0, 1, 0, 1, permittivity=4), ground_plane=True, tolerance=1e-3)
    assert any("1e-06 m apart" in warning for warning in solution.warnings)


def test_objects_and_mappings_are_the_same_case():
    case = Case(
        unit="cm",
        ground_plane=True,
        conductors=[Conductor(potential=1, outline=[(0, 2), Arc(to=(0, 4), via=(1, 3))])],
        dielectrics=[Dielectric(permittivity=2, shape="sphere", radius=0.5, z=1)],
        probes=[Probe(at=(0, 2))],
    )
    mapping = case.model_dump(by_alias=True, exclude_none=True)
    assert equipot.solve(case).to_dict() == equipot.solve(mapping).to_dict()
    with pytest.raises(InputError, match="radius = -1"):
        Conductor(shape="sphere", radius=-1, z=0, potential=1)


corners = st.tuples(st.integers(0, 3), st.integers(0, 3))
steps = corners | st.builds(arc, corners, corners)
outlines = st.builds(
    lambda first, rest: [first, *rest], corners, st.lists(steps, min_size=1, max_size=3)
)


@given(outlines, outlines, st.booleans())
def test_outlines_on_a_lattice_are_solved_or_refused(metal, solid, ground_plane):
    """A coarse lattice makes every kind of coincidence likely."""
    bodies = {"outline": metal, "potential": 0}, {"outline": solid, "permittivity": 3}
    for chosen in (bodies, bodies[:1], bodies[1:]):
        try:
            solution = solve(*chosen, ground_plane=ground_plane, applied_field=1, tolerance=1e-2)
        except InputError:
            continue
        assert solution.failure is None
        assert math.isfinite(solution.potential([1.3, 1.7]))
