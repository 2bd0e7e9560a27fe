"""Generated inputs that reach every branch of the program, over the range of its limits."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from equipot.pyport.pissolato.arrangement import Arrangement, Inputs
from equipot.pyport.pissolato.deck import BOTTOM, KIND, LINE, TOP, Deck


def sound_input(random: Generator) -> Inputs:
    """Two in three are short inputs; the rest are full decks that no short input gives."""
    arrangement = _arrangement(random)
    return _varied_deck(arrangement.deck, random) if random.random() < 1 / 3 else arrangement


def _arrangement(random: Generator) -> Arrangement:
    def spread(low: float, high: float) -> float:
        return float(low * (high / low) ** random.random())

    sphere = spread(0.01, 1000)
    radius, gap = sphere * spread(0.01, 100), sphere * spread(1e-6, 1000)
    kind = random.choice(["hemisphere", "sound", "imitation"], p=[0.4, 0.4, 0.2]).item()
    options: dict[str, Any] = {"potential": spread(1e-9, 1e9) * random.choice([-1, 1]).item()}
    if kind != "hemisphere":
        options |= {"dielectric_height": sphere * spread(0.01, 100), "placement": kind}
    if kind == "sound":
        # The largest systems take a thousand times as long as the usual ones, so they are rare.
        most = 242 if random.random() < 0.03 else 60
        options |= {key: round(spread(2, most)) for key in ("top_points", "side_points")}
    elif random.random() < 0.1:
        gap = 0.0
    if random.random() < 0.3:
        options |= {"pressure": spread(100, 1e4), "temperature": random.uniform(-100, 200)}
    height = options.get("dielectric_height", radius)
    reach = [2 * max(radius, sphere), height + gap + 3 * sphere]
    probes = (*map(tuple, random.uniform(0, reach, (3, 2))), (radius / 3, height / 2))
    eps_ratio = spread(1e-6, 1e12) if random.random() < 0.2 else spread(0.5, 100)
    shape = "hemisphere" if kind == "hemisphere" else "cylinder"
    return Arrangement(shape, sphere, gap, eps_ratio, radius, probes=probes, **options)


def _varied_deck(deck: Deck, random: Generator) -> Deck:
    """Segments for lines, a stretched shank, given normals, and further sets of test points."""
    changes: dict[str, Any] = {"shank_scale": deck.shank_scale * random.uniform(1, 1.05)}
    if random.random() < 0.5:
        charges = np.array(deck.charges)
        lines = np.flatnonzero(charges[:, KIND] == LINE)
        tops = np.append(charges[lines[1:], BOTTOM], 2 * charges[lines[-1], BOTTOM])
        # The program lowers BB by DE, but not C.
        charges[lines, TOP] = tops - deck.drop / changes["shank_scale"]
        changes |= {"charges": charges, "endless_lines": False}
    if deck.normal_angles is None and random.random() < 0.5:
        r, z = np.array(deck.contour[deck.electrode_points :]).T
        changes["normal_angles"] = np.degrees(np.arctan2(r, z))
    # Each set lies closer to the contour points, where the potential was imposed.
    tests, contour = np.array(deck.test_sets[0]), np.array(deck.contour)
    sets = [tests * 1.001, tests, contour][: random.integers(1, 4)]
    changes |= {"test_sets": sets, "max_sets": random.integers(1, 5)}
    return replace(deck, **changes, tolerance=deck.tolerance * 10 ** random.uniform(-4, 1))
