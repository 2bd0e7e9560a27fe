"""The surfaces of a case, each with what lies on either side; impossible ones are refused here."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from equipot.arrays import Booleans, Floats, Integers
from equipot.electrodes.case import Case
from equipot.electrodes.curves import Curve, Points, place, stack
from equipot.electrodes.network import Piece, pieces_of
from equipot.electrodes.outlines import Outline, outlines_of
from equipot.electrodes.proximity import nearest, trace, windings
from equipot.errors import InputError

LEFT, RIGHT = 0, 1
METAL = 0.0
PLANE = -1
_FILM = 1e-5


@dataclass(frozen=True, eq=False)
class Edge:
    """A curve that carries charge. Its normal points to the right.

    `permittivity` is that to the left and to the right, METAL inside a solid conductor.
    `conductor` is the index of the one whose surface this is, or -1. `owners` are as in Piece.
    """

    curve: Curve
    permittivity: tuple[float, float]
    conductor: int
    owners: dict[int, bool]


@dataclass(frozen=True, eq=False)
class Layout:
    """`solid` tells which conductors are filled with metal; the others are sheets or enclosures.

    Conductors that touch share a number in `groups`, which is PLANE if they touch the plane.
    """

    case: Case
    outlines: list[Outline]
    edges: list[Edge]
    solid: list[bool]
    groups: list[int]
    warnings: tuple[str, ...]

    @cached_property
    def table(self) -> Points:
        return stack([edge.curve for edge in self.edges])

    @cached_property
    def lengths(self) -> Floats:
        return np.array([edge.curve.length for edge in self.edges])

    @cached_property
    def permittivities(self) -> Floats:
        return np.array([edge.permittivity for edge in self.edges])

    @cached_property
    def conductors(self) -> Integers:
        return np.array([edge.conductor for edge in self.edges])

    def edges_along(self, body: int) -> list[int]:
        """A body's edges in the order of its outline; a dielectric's without those on metal."""
        wanted = body if body < len(self.groups) else -1
        own = [i for i, e in enumerate(self.edges) if body in e.owners and e.conductor == wanted]
        outline = self.outlines[body]
        middles = np.array([self.edges[index].curve.middle for index in own], complex)
        lengths = np.array([curve.length for curve in outline.curves])
        curves, where, _ = nearest(outline.table, lengths, middles)
        return [own[index] for index in np.argsort(curves + where)]


def lay_out(case: Case) -> Layout:
    outlines = outlines_of(case)
    pieces = pieces_of(outlines, case.ground_plane)
    _check_bounds(pieces, outlines, case.ground_plane)
    for body, outline in enumerate(outlines):
        _check_simple(body, outline, pieces, case.ground_plane)
    inside = _membership(pieces, outlines)
    _check_crossings(pieces, outlines, inside)
    count = len(case.conductors)
    solid = [_is_solid(body, pieces, outlines, inside, count) for body in range(count)]
    edges = _edges(case, pieces, outlines, inside, solid)
    groups = _groups(case, pieces, outlines)
    warnings = [note for outline in outlines for note in outline.notes]
    warnings += [
        f"{outline.label} has no effect: it lies in metal, or in a medium like itself."
        for body, outline in enumerate(outlines)
        if not any(body in edge.owners for edge in edges)
        and (body < count or case.dielectrics[body - count].permittivity != 1)
    ]
    warnings += _near_misses(case, pieces, outlines)
    return Layout(case, outlines, edges, solid, groups, tuple(warnings))


def _near_misses(case: Case, pieces: list[Piece], outlines: list[Outline]) -> Iterator[str]:
    """A film of air, left by rounding where a dielectric was to touch, multiplies the field."""
    for body in range(len(case.conductors), len(outlines)):
        own = [piece.curve for piece in pieces if body in dict(piece.owners)]
        others = [piece for piece in pieces if body not in dict(piece.owners)]
        if not others:
            continue
        # Two points well apart on one piece tell a film from a point of near contact.
        points = np.concatenate([curve.samples[[5, 11]] for curve in own])
        lengths = np.array([piece.curve.length for piece in others])
        which, _, apart = nearest(stack([piece.curve for piece in others]), lengths, points)
        films = apart.reshape(-1, 2).max(axis=1) < _FILM * np.array([c.length for c in own])
        if films.any():
            first = 2 * films.argmax()
            yield (
                f"{outlines[body].label} and {outlines[others[which[first]].owners[0][0]].label} "
                f"are only {apart[first]:.2g} {case.unit} apart near {place(points[first])}. If "
                "they are meant to share that face, give both the same numbers."
            )


def _check_bounds(pieces: list[Piece], outlines: list[Outline], ground_plane: bool) -> None:
    for piece in pieces:
        points, label = piece.curve.samples, outlines[piece.owners[0][0]].label
        if points.real.min() < -piece.slack:
            raise InputError(
                f"{label}: its outline has r < 0, at {place(points[points.real.argmin()])}. "
                "Draw only the half with r >= 0; it is turned about the z axis."
            )
        if ground_plane and points.imag.min() < -piece.slack:
            raise InputError(
                f"{label}: it reaches below the earthed plane, to "
                f"{place(points[points.imag.argmin()])}. Raise it to z >= 0, or remove "
                "`ground_plane`."
            )


def _check_simple(body: int, outline: Outline, pieces: list[Piece], ground_plane: bool) -> None:
    """Refuse an outline that crosses, touches or retraces itself."""
    own = [(piece, way) for piece in pieces for owner, way in piece.owners if owner == body]
    if not own or (not outline.is_sheet and len(own) == 2 and own[0][0] is own[1][0]):
        raise InputError(
            f"{outline.label}: its outline, from {place(outline.curves[0].start)}, encloses "
            "nothing. Give it a thickness; a metal sheet off the axis and the plane may have "
            "`thin = true` instead."
        )
    visits = Counter(end for piece, _ in own for end in (piece.curve.start, piece.curve.end))
    faults = [
        point
        for point, count in visits.items()
        if count > 2 and point.real != 0 and not (ground_plane and point.imag == 0)
    ]
    faults += [
        piece.curve.middle for piece, times in Counter(p for p, _ in own).items() if times > 1
    ]
    if not faults and not outline.is_sheet:
        # Loops that cross where they meet the axis or the plane show in the winding number.
        beside = np.array([_just_left(piece, way) for piece, way in own])
        faults = beside[windings(outline.table, beside) != 1].tolist()
    if faults:
        raise InputError(
            f"{outline.label}: its outline crosses or touches itself at {place(faults[0])}. "
            "List the points in order round the body."
        )


def _just_left(piece: Piece, forward: bool) -> complex:
    velocity = trace(piece.curve.series[0], len(piece.curve.series[0]) - 1, 0.5)[1]
    return piece.curve.middle + (2j if forward else -2j) * piece.slack * velocity / abs(velocity)


def _membership(pieces: list[Piece], outlines: list[Outline]) -> Booleans:
    """Whether each side of each piece is within each outline, shape (bodies, pieces, 2)."""
    middles = np.array([piece.curve.middle for piece in pieces])
    inside = np.zeros((len(outlines), len(pieces), 2), bool)
    for body, outline in enumerate(outlines):
        ways = [dict(piece.owners).get(body) for piece in pieces]
        others = np.array([way is None for way in ways])
        if others.any():
            inside[body, others] = outline.contains(middles[others])[:, None]
        if not outline.is_sheet:
            inside[body, ~others] = [(way, not way) for way in ways if way is not None]
    return inside


def _check_crossings(pieces: list[Piece], outlines: list[Outline], inside: Booleans) -> None:
    """Two bodies must lie apart, or one wholly within the other."""
    for pair in combinations(range(len(outlines)), 2):
        one, other = inside[pair[0]], inside[pair[1]]
        names = " and ".join(outlines[body].label for body in pair)
        if one.any() and np.array_equal(one, other) and _are_alike(outlines, pair):
            raise InputError(f"{names} have the same outline. Remove one of them.")
        crossed = (one & other).any() and (one & ~other).any() and (other & ~one).any()
        for sheet, body in (pair, pair[::-1]):
            if outlines[sheet].is_sheet:
                sides = inside[body, [sheet in dict(piece.owners) for piece in pieces]]
                crossed |= sides.all(axis=1).any() and not sides.any(axis=1).all()
        if crossed:
            raise InputError(
                f"{names} cross at {place(_crossing(pieces, inside, pair))}. Bodies may touch, "
                "share a face or lie one within the other: move one, or lead its outline along "
                "the other's face."
            )


def _are_alike(outlines: list[Outline], pair: tuple[int, int]) -> bool:
    return len({outlines[body].label.partition(" ")[0] for body in pair}) == 1


def _crossing(pieces: list[Piece], inside: Booleans, pair: tuple[int, int]) -> complex:
    """A point where one outline leaves the other to go inside it."""
    for entering, entered in (pair, pair[::-1]):
        boundary = _vertices(pieces, entered)
        for index, piece in enumerate(pieces):
            if entering in dict(piece.owners) and inside[entered, index].all():
                for end in (piece.curve.start, piece.curve.end):
                    if end in boundary:
                        return end
    return next(p.curve.middle for i, p in enumerate(pieces) if inside[pair, i].all(axis=0).any())


def _vertices(pieces: Sequence[Piece], body: int) -> dict[complex, None]:
    own = (piece.curve for piece in pieces if body in dict(piece.owners))
    return dict.fromkeys(end for curve in own for end in (curve.start, curve.end))


def _is_solid(
    body: int, pieces: list[Piece], outlines: list[Outline], inside: Booleans, conductors: int
) -> bool:
    """A conductor with another inside its outline is a thin-walled enclosure."""
    return not outlines[body].is_sheet and not any(
        inside[body, index].all() and min(piece.owners)[0] < conductors
        for index, piece in enumerate(pieces)
    )


def _edges(
    case: Case, pieces: list[Piece], outlines: list[Outline], inside: Booleans, solid: list[bool]
) -> list[Edge]:
    count = len(case.conductors)
    media = np.ones((len(pieces), 2))
    # Of nested dielectrics the innermost, which is the smallest, is laid last.
    for body in sorted(range(count, len(outlines)), key=lambda body: -outlines[body].area):
        media[inside[body]] = case.dielectrics[body - count].permittivity
    media[inside[:count][solid].any(axis=0)] = METAL
    edges = []
    for piece, (left, right) in zip(pieces, media.tolist(), strict=True):
        metals = [body for body, _ in piece.owners if body < count]
        # Where two conductors share a face, the exposed one is not the solid one.
        conductor = min(metals, key=lambda body: solid[body], default=-1)
        if left == right == METAL or (conductor < 0 and left == right):
            continue
        edges.append(Edge(piece.curve, (left, right), conductor, dict(piece.owners)))
    if not edges:
        raise InputError(
            "nothing in the case disturbs the field. Give a permittivity other than 1."
        )
    return edges


def _groups(case: Case, pieces: list[Piece], outlines: list[Outline]) -> list[int]:
    groups = list(range(len(case.conductors)))
    vertices = [_vertices(pieces, body) for body in groups]
    for body, conductor in enumerate(case.conductors):
        contact = next((point for point in vertices[body] if point.imag == 0), None)
        if case.ground_plane and contact is not None:
            if conductor.potential != 0:
                raise InputError(
                    f"{outlines[body].label} ({_source(case, body)}) touches the earthed plane at "
                    f"{place(contact)}. Leave a gap, or give it `potential = 0`."
                )
            groups[body] = PLANE
    for one, other in combinations(range(len(groups)), 2):
        contact = next((point for point in vertices[one] if point in vertices[other]), None)
        if contact is None:
            continue
        potentials = {case.conductors[body].potential for body in (one, other)}
        if len(potentials) > 1 or None in potentials:
            names = (f"{outlines[body].label} ({_source(case, body)})" for body in (one, other))
            raise InputError(
                f"{' and '.join(names)} touch at {place(contact)}. Leave a gap, give them the same "
                "potential, or draw them as one conductor."
            )
        kept, dropped = sorted((groups[one], groups[other]))
        groups = [kept if group == dropped else group for group in groups]
    return groups


def _source(case: Case, body: int) -> str:
    potential = case.conductors[body].potential
    return "floating" if potential is None else f"at {potential:g} V"
