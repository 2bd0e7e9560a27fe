"""A rod in two layers is axisymmetric, so the electrodes solver gives it with no thin wire.

Run as a script, it prints the figures of docs/grounding-method.md.
"""

from itertools import product

import pytest

from equipot import electrodes, grounding
from equipot.electrodes.system import EPSILON_0

LENGTH, RADIUS = 3, 0.008
# At 1000:1 the current stays in a conductive top layer for kilometres.
LAYER_RADIUS = 1e6


def solid_rod_resistance(top, bottom, thickness):
    """Mirrored in the surface, the top layer is a disc, and conductivity acts as permittivity."""
    corners = ((0, -LENGTH), (RADIUS, -LENGTH), (RADIUS, LENGTH), (0, LENGTH))
    bore = RADIUS if thickness < LENGTH else 0
    upper_face = [(LAYER_RADIUS, thickness), (bore, thickness)]
    lower_face = [(r, -z) for r, z in reversed(upper_face)]
    layer = electrodes.Dielectric(outline=lower_face + upper_face, permittivity=bottom / top)
    rod = electrodes.Conductor(outline=corners, potential=1)
    solution = electrodes.solve(electrodes.Case(conductors=[rod], dielectrics=[layer]))
    assert solution.failure is None
    return 2 * bottom * EPSILON_0 / solution.capacitance[0, 0]


def error_and_estimate(top, bottom, thickness):
    soil = grounding.Soil(resistivity=[top, bottom], thickness=[thickness])
    rod = grounding.Rod(at=[0, 0], length=LENGTH, radius=RADIUS)
    solution = grounding.solve(grounding.Case(current=1, soil=soil, rod=[rod]))
    error = abs(solution.resistance_ohm / solid_rod_resistance(top, bottom, thickness) - 1)
    return error, solution.error_estimate


@pytest.mark.parametrize(("top", "bottom"), [(10, 10_000), (10_000, 10)])
@pytest.mark.parametrize("thickness", [1.5, 2.95, 3.05])
def test_the_estimate_covers_a_real_rod_in_two_layers(top, bottom, thickness):
    error, estimate = error_and_estimate(top, bottom, thickness)
    assert error < estimate
    assert estimate < 1e-3 or error > estimate / 2


if __name__ == "__main__":
    soils = [(10, 10_000), (100, 1000), (1000, 100), (10_000, 10)]
    for soil, thickness in product(soils, (0.05, 0.5, 1.5, 2.5, 2.9, 2.95, 3.05, 3.5)):
        error, estimate = error_and_estimate(*soil, thickness)
        print(*soil, thickness, f"error {error:.1e}, {error / estimate:.2f} of the estimate")
