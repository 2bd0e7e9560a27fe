"""Cut outlines wherever they meet, so that the pieces touch only at their ends."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from equipot.electrodes.curves import CONTACT, Curve, Points, line, stack
from equipot.electrodes.outlines import Outline
from equipot.electrodes.proximity import closest_approaches, cuts


@dataclass(eq=False)
class Piece:
    """A curve, with the outlines that run along it: (body, whether in the same direction)."""

    curve: Curve
    slack: float
    owners: list[tuple[int, bool]] = field(default_factory=list)


def pieces_of(outlines: Sequence[Outline], ground_plane: bool) -> list[Piece]:
    """The pieces of all outlines but those along the axis or the earthed plane.

    A face that bodies share is one piece. Ends that meet are equal to the last bit.
    """
    pieces = [
        Piece(curve, curve.slack, [(body, True)])
        for body, outline in enumerate(outlines)
        for curve in outline.curves
    ]
    pieces = [piece for piece in _welded(pieces, ground_plane) if not _is_rim(piece, ground_plane)]
    if not pieces:
        return []
    pieces = _merged(_cut(pieces, _ends(pieces)))
    if len(meetings := _meetings(pieces, ground_plane)):
        pieces = _merged(_welded(_cut(pieces, meetings), ground_plane))
    return pieces


def _ends(pieces: Sequence[Piece]) -> Points:
    return np.array([(piece.curve.start, piece.curve.end) for piece in pieces]).ravel()


def _welded(pieces: list[Piece], ground_plane: bool) -> list[Piece]:
    """Move ends that all but meet each other, the axis or the plane, so that they do."""
    ends = _ends(pieces)
    slack = np.repeat([piece.slack for piece in pieces], 2)
    ends.real[np.abs(ends.real) <= slack] = 0
    if ground_plane:
        ends.imag[np.abs(ends.imag) <= slack] = 0
    close = np.abs(ends[:, None] - ends) <= np.minimum(slack[:, None], slack)
    ends = ends[close.argmax(axis=1)]
    return [
        Piece(piece.curve.part(0, 1, start, end), piece.slack, piece.owners)
        for piece, (start, end) in zip(pieces, ends.reshape(-1, 2).tolist(), strict=True)
        if start != end
    ]


def _is_rim(piece: Piece, ground_plane: bool) -> bool:
    """Whether a piece lies along the edge of the world: the axis, or the earthed plane."""
    curve = piece.curve
    if curve.start.real == curve.end.real == 0 and abs(curve.middle.real) <= piece.slack:
        return True
    level = curve.start.imag == curve.end.imag == 0 and abs(curve.middle.imag) <= piece.slack
    return ground_plane and level


def _cut(pieces: list[Piece], points: Points) -> list[Piece]:
    """Cut each piece at those of the points that lie on it."""
    slack = np.array([piece.slack for piece in pieces])
    stops: dict[int, list[tuple[float, complex]]] = {}
    for index, t, point in cuts(stack([piece.curve for piece in pieces]), slack, np.unique(points)):
        stops.setdefault(index, []).append((t, point))
    parts = []
    for index, piece in enumerate(pieces):
        low, start = 0.0, piece.curve.start
        inner = sorted(stops.get(index, []), key=lambda stop: stop[0])
        for high, end in [*inner, (1.0, piece.curve.end)]:
            if high == 1 or abs(end - start) > piece.slack:
                curve = piece.curve.part(low, high, start, end)
                parts.append(Piece(curve, piece.slack, list(piece.owners)))
                low, start = high, end
    return parts


def _merged(pieces: list[Piece]) -> list[Piece]:
    """Keep one of each set of coincident pieces."""
    kept: dict[frozenset[complex], list[Piece]] = {}
    for piece in pieces:
        alike = kept.setdefault(frozenset((piece.curve.start, piece.curve.end)), [])
        for other in alike:
            if abs(other.curve.middle - piece.curve.middle) <= 2 * max(piece.slack, other.slack):
                same_way = other.curve.start == piece.curve.start
                other.owners += [(body, forward == same_way) for body, forward in piece.owners]
                break
        else:
            alike.append(piece)
    return [piece for alike in kept.values() for piece in alike]


def _meetings(pieces: list[Piece], ground_plane: bool) -> Points:
    """Where pieces cross or touch each other, the axis or the plane, away from their ends."""
    curves = [piece.curve for piece in pieces]
    extent = 2 * max(abs(curve.start) + curve.length for curve in curves)
    curves.append(line(-1j * extent, 1j * extent))
    if ground_plane:
        curves.append(line(complex(-extent), complex(extent)))
    lengths = np.array([curve.length for curve in curves])
    points = []
    for first, _, t, _ in closest_approaches(stack(curves), lengths, CONTACT):
        # Beside a tangent contact at an end, the gap is below rounding for a little way.
        if first < len(pieces) and 2e-4 < t < 1 - 2e-4:
            points.append(curves[first].at(np.array([t]))[0])
    return np.array(points, complex)
