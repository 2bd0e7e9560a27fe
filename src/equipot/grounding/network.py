"""From conductors as drawn to pieces that meet only at their ends, each within one layer."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from equipot.arrays import Booleans, Floats, Integers
from equipot.errors import InputError
from equipot.grounding.conductors import Conductors, place
from equipot.grounding.elements import MAX_UNKNOWNS, Elements, too_many_unknowns
from equipot.grounding.layers import Layers

Shapes = NDArray[np.object_]

# Pairs that meet in plan. No layout within the limit on unknowns comes near this.
_MAX_PAIRS = 100 * MAX_UNKNOWNS
# Conductors that are drawn exactly side by side touch, however their coordinates round.
_SLACK = 1.001
# Conductors that pass within this many metres in plan may dent each other's leakage sharply.
_NEARBY = 0.53


@dataclass(frozen=True)
class Contacts:
    """Pairs of conductors that touch or pass close by: where along each, and the axes' gap."""

    first: Integers
    second: Integers
    on_first: Floats
    on_second: Floats
    gaps: Floats
    touching: Booleans


def plan_shapes(starts: Floats, ends: Floats) -> Shapes:
    """Conductors seen from above, as shapely's lines; an upright one is a point."""
    lines = shapely.linestrings(np.stack([starts[:, :2], ends[:, :2]], axis=1))
    upright = (starts[:, :2] == ends[:, :2]).all(axis=1)
    return np.where(upright, np.asarray(shapely.points(starts[:, :2])), np.asarray(lines))


def nearest_fractions(points: Floats, starts: Floats, ends: Floats) -> Floats:
    """Where each segment comes nearest to its point, from 0 at its start to 1 at its end."""
    spans = ends - starts
    return np.asarray(np.clip(np.vecdot(points - starts, spans) / np.vecdot(spans, spans), 0, 1))


def distances_to(points: Floats, starts: Floats, ends: Floats) -> Floats:
    nearest = starts + nearest_fractions(points, starts, ends)[..., None] * (ends - starts)
    return np.asarray(np.linalg.norm(points - nearest, axis=-1))


def free_ends(starts: Floats, ends: Floats, radii: Floats) -> Booleans:
    """(2, n): which starts and which ends have no other beside them."""
    tips = np.vstack([starts, ends])
    return np.reshape(KDTree(tips).query(tips, k=[2])[0], (2, -1)) > 4.1 * radii


def _along(conductors: Conductors, indices: Integers, fractions: Floats) -> Floats:
    starts = conductors.starts[indices]
    return np.asarray(starts + fractions[:, None] * (conductors.ends[indices] - starts))


def find_contacts(conductors: Conductors) -> Contacts:
    starts, ends, radii = conductors.starts, conductors.ends, conductors.radii
    shapes = plan_shapes(starts, ends)
    tree, found, count = shapely.STRtree(shapes), [], 0
    for offset in range(0, len(shapes), 64):
        some = slice(offset, offset + 64)
        pairs = tree.query(shapes[some], "dwithin", _NEARBY + radii[some] + radii.max())
        pairs[0] += offset
        found.append(pairs[:, pairs[0] < pairs[1]])
        if (count := count + found[-1].shape[1]) > _MAX_PAIRS:
            raise too_many_unknowns(f"the conductors meet in over {_MAX_PAIRS} places")
    i, j = np.hstack(found).astype(np.int64)

    u, v = ends[i] - starts[i], ends[j] - starts[j]
    normal = np.cross(u, v)
    crossing = np.vecdot(np.cross(starts[j] - starts[i], v), normal)
    on_first = np.clip(crossing / np.maximum(np.vecdot(normal, normal), 1e-200), 0, 1)
    on_second = nearest_fractions(_along(conductors, i, on_first), starts[j], ends[j])
    on_first = nearest_fractions(_along(conductors, j, on_second), starts[i], ends[i])
    gaps = _along(conductors, i, on_first) - _along(conductors, j, on_second)
    gaps = np.linalg.norm(gaps, axis=1)
    touching = gaps <= _SLACK * (radii[i] + radii[j])
    # Parallel neighbours have no one nearest point.
    kept = touching | (np.vecdot(normal, normal) > 1e-3 * np.vecdot(u, u) * np.vecdot(v, v))
    return Contacts(i[kept], j[kept], on_first[kept], on_second[kept], gaps[kept], touching[kept])


def check_bodies(conductors: Conductors, contacts: Contacts, origin: Floats) -> list[str]:
    """Refuse two bodies that touch, and warn of a body whose parts do not."""
    i, j, bodies = contacts.first, contacts.second, conductors.bodies
    labels, names = conductors.labels, conductors.names
    for k in np.flatnonzero(contacts.touching & (bodies[i] != bodies[j]))[:1]:
        at = _along(conductors, i, contacts.on_first)[k] + origin
        raise InputError(
            f"{labels[i[k]]} of the body {names[bodies[i[k]]]!r} touches {labels[j[k]]} of the "
            f"body {names[bodies[j[k]]]!r} at {place(at)}. Give both the same body, or part them."
        )
    i, j = i[contacts.touching], j[contacts.touching]
    graph = coo_array((np.ones(len(i)), (i, j)), shape=(len(conductors),) * 2)
    parts = connected_components(graph, directed=False)[1]
    sizes = np.bincount(parts, conductors.lengths)
    _, examples = np.unique(parts, return_index=True)
    warnings = []
    for body, name in enumerate(names):
        own = examples[bodies[examples] == body]
        loose = np.delete(own, np.argmax(sizes[parts[own]]))
        where = [f"{labels[k]} at {place(conductors.starts[k] + origin)}" for k in loose[:3]]
        if where:
            more = f"; and {len(loose) - 3} more" if len(loose) > 3 else ""
            warnings.append(
                f"the body {name!r} is in {len(own)} pieces that do not touch; they are treated as "
                f"bonded. Apart from the largest are: {'; '.join(where)}{more}."
            )
    return warnings


def merge_overlaps(conductors: Conductors, contacts: Contacts) -> tuple[Conductors, list[str]]:
    """Where two conductors run within each other, keep the thicker, or else the longer."""
    starts, ends, radii = conductors.starts, conductors.ends, conductors.radii
    lengths = conductors.lengths
    rank = np.argsort(np.lexsort((lengths.round(6), radii)))
    i, j = contacts.first[contacts.touching], contacts.second[contacts.touching]
    weak, strong = np.where(rank[i] < rank[j], [i, j], [j, i])
    low, high = np.sort(
        [nearest_fractions(tips[strong], starts[weak], ends[weak]) for tips in (starts, ends)], 0
    )
    covered = (high - low) * lengths[weak] > 0.5 * radii[weak]
    alignment = np.vecdot((ends - starts)[weak], (ends - starts)[strong])
    covered &= np.abs(alignment) > 0.9 * lengths[weak] * lengths[strong]
    for fractions in (low, high):
        gaps = distances_to(_along(conductors, weak, fractions), starts[strong], ends[strong])
        covered &= gaps <= _SLACK * (radii[weak] + radii[strong])
    if not covered.any():
        return conductors, []

    hidden = defaultdict(list)
    for pair in np.flatnonzero(covered):
        hidden[weak[pair]].append((low[pair], high[pair]))
    kept = []
    for k in range(len(conductors)):
        reached = 0.0
        for begin, stop in [*sorted(hidden[k]), (1.0, 1.0)]:
            if (begin - reached) * lengths[k] >= 0.5 * radii[k]:
                kept.append((k, reached, begin))
            reached = max(reached, stop)
    owners, begins, stops = map(np.array, zip(*kept, strict=True))
    merged = replace(
        conductors.take(owners),
        starts=_along(conductors, owners, begins),
        ends=_along(conductors, owners, stops),
    )
    k = int(np.argmax(covered))
    return merged, [
        f"{lengths.sum() - merged.lengths.sum():.4g} m of conductor overlaps other conductor and "
        f"was merged, first {conductors.labels[weak[k]]} with {conductors.labels[strong[k]]}."
    ]


def split(conductors: Conductors, contacts: Contacts, soil: Layers) -> Elements:
    """Cut at layer boundaries, then at crossings, tees and near misses, but never into slivers."""
    lengths, radii = conductors.lengths, conductors.radii
    tops, drops = conductors.starts[:, 2], conductors.ends[:, 2] - conductors.starts[:, 2]
    cuts: dict[int, list[float]] = defaultdict(list)

    def cut(k: int, fraction: float, clearance: float) -> None:
        if min(abs(fraction - other) for other in (0, 1, *cuts[k])) * lengths[k] > clearance:
            cuts[k].append(fraction)

    for boundary in soil.boundaries:
        for k in np.flatnonzero((tops - boundary) * (tops + drops - boundary) < 0).tolist():
            cut(k, (boundary - tops[k]) / drops[k], 0.51 * radii[k])
    owners = np.r_[contacts.first, contacts.second]
    fractions = np.r_[contacts.on_first, contacts.on_second]
    clearances = 4.1 * (radii[owners] + np.tile(contacts.gaps * ~contacts.touching, 2))
    inner = np.minimum(fractions, 1 - fractions) * lengths[owners] > clearances
    wanted = np.column_stack([owners, clearances.round(6), fractions])[inner]
    if len(wanted) > 4 * MAX_UNKNOWNS:
        raise too_many_unknowns(f"the conductors cross in about {len(wanted) // 2} places")
    for owner, clearance, fraction in sorted(wanted.tolist()):
        cut(int(owner), fraction, clearance)

    zeros = np.zeros(len(conductors), dtype=np.int64)
    whole = Elements(conductors.starts, conductors.ends, radii, conductors.bodies, zeros, zeros)
    pieces = whole.cut(
        np.array([k for k, own in cuts.items() for _ in own], dtype=np.int64),
        np.array([fraction for own in cuts.values() for fraction in own]),
    )
    return _sorted_into_layers(pieces, soil)


def _sorted_into_layers(pieces: Elements, soil: Layers) -> Elements:
    """An end that pokes through a boundary by a sliver is drawn back to it."""
    layers = soil.layer_at(pieces.bars[:, 2])
    bounds = np.r_[0.0, soil.boundaries, np.inf]
    starts, ends = pieces.starts.copy(), pieces.ends.copy()
    for tips in (starts, ends):
        tips[:, 2] = np.clip(tips[:, 2], bounds[layers], bounds[layers + 1])
    pieces = replace(pieces, starts=starts, ends=ends, layers=layers)
    return pieces.take(np.argsort(layers, kind="stable"))
