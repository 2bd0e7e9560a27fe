"""The main program: scale the deck, set up and solve the system, check it, and find the field."""

import math

import numpy as np

from equipot.arrays import Floats, Integers
from equipot.jit import kernel
from equipot.pyport.elimination import eliminate
from equipot.pyport.pissolato.arrangement import Inputs, deck_of
from equipot.pyport.pissolato.coefficients import fields, potentials
from equipot.pyport.pissolato.deck import AIR, BOTTOM, HEIGHT, RADIUS, SOLID, TOP, Deck
from equipot.pyport.pissolato.result import Result, check_matrix, check_solution

PIVOT_TOLERANCE = 1e-20
# Points are taken this many at a time, to bound the memory of a large map.
_BATCH = 512


def solve(inputs: Inputs) -> Result:
    deck = deck_of(inputs)
    given, electrode = deck.arrays, deck.electrode_points
    sources = _scale_charges(given.charges, deck.sphere_charges, electrode, given.scales)
    contour = _scale_points(given.contour, deck.sphere_points, electrode, given.scales)
    normals = _normals(contour[electrode:], deck.normal_angles is None, given.angles)
    matrix = _assemble(sources, deck.endless_lines, contour, normals, deck.eps_ratio)
    check_matrix(matrix, deck)

    right_side = np.zeros(len(matrix))
    right_side[:electrode] = deck.potential
    charges, ier = eliminate(matrix, right_side, PIVOT_TOLERANCE)
    check_solution(charges, ier)

    air_sources, air_charges = _acting_in(AIR, deck, sources, charges)
    sets_checked = 0
    for points in given.test_sets:
        sets_checked += 1
        test_points = _scale_points(points, deck.sphere_points - 1, electrode, given.scales)
        coefficients = potentials(air_sources, deck.endless_lines, test_points[:electrode])
        test_potentials = _sum_rows(coefficients, air_charges)
        dife = test_potentials - deck.potential
        mean_square_error = float(_sum_rows(dife[None], dife)[0]) / electrode
        if mean_square_error <= deck.tolerance:
            break

    tip, axial_fields, eta = _at_tip(sources, deck.endless_lines, charges, contour, deck.potential)
    return Result(
        inputs=inputs,
        sources=sources,
        contour=contour,
        normals=normals,
        matrix=matrix,
        charges=charges,
        ier=ier,
        sets_checked=sets_checked,
        test_points=test_points,
        test_potentials=test_potentials,
        dife=dife,
        mean_square_error=mean_square_error,
        tip=tip,
        axial_fields=axial_fields,
        signed_eta_percent=eta,
        probes=evaluate(deck, sources, charges, given.probes, given.probe_media),
    )


def evaluate(
    deck: Deck, sources: Floats, charges: Floats, points: Floats, media: Integers
) -> Floats:
    """Potential, Er and Ez at each point, from the solution of the medium given for it."""
    values = np.zeros((len(points), 3))
    values[:, 0] = deck.potential
    for medium in {AIR, SOLID}.intersection(media.tolist()):
        acting, strengths = _acting_in(medium, deck, sources, charges)
        chosen = np.flatnonzero(media == medium)
        for batch in np.split(chosen, range(_BATCH, len(chosen), _BATCH)):
            arguments = acting, deck.endless_lines, points[batch]
            for column, coefficients in enumerate((potentials(*arguments), *fields(*arguments))):
                values[batch, column] = _sum_rows(coefficients, strengths)
    return values


def _acting_in(medium: int, deck: Deck, sources: Floats, charges: Floats) -> tuple[Floats, Floats]:
    """The solution in a medium is that of the charges which lie outside it."""
    air_side, solid_side = deck.electrode_points, len(deck.contour)
    if medium == SOLID:
        return sources[:solid_side], charges[:solid_side]
    return (
        np.concatenate([sources[:air_side], sources[solid_side:]]),
        np.concatenate([charges[:air_side], charges[solid_side:]]),
    )


@kernel(inline=True)
def _scaling(
    index: int, sphere_end: int, shank_end: int, scales: Floats
) -> tuple[float, float, float]:
    """The radial and axial factors and the drop of one charge or point."""
    drop, solid, shank, sphere = scales[0], scales[1], scales[2], scales[3]
    if index >= shank_end:
        return solid * scales[5], solid * scales[4], 0.0
    return (sphere, sphere, drop) if index < sphere_end else (shank, shank, drop)


@kernel
def _scale_charges(charges: Floats, sphere_end: int, shank_end: int, scales: Floats) -> Floats:
    sources = charges.copy()
    for index in range(len(sources)):
        radial, axial, drop = _scaling(index, sphere_end, shank_end, scales)
        sources[index, RADIUS] *= radial
        sources[index, HEIGHT] = sources[index, HEIGHT] * axial - drop
        sources[index, BOTTOM] = sources[index, BOTTOM] * axial - drop
        sources[index, TOP] *= axial  # the original forgets to lower it
    return sources


@kernel
def _scale_points(points: Floats, sphere_end: int, shank_end: int, scales: Floats) -> Floats:
    scaled = np.empty(points.shape)
    for index in range(len(points)):
        radial, axial, drop = _scaling(index, sphere_end, shank_end, scales)
        scaled[index, 0] = points[index, 0] * radial
        scaled[index, 1] = points[index, 1] * axial - drop
    return scaled


@kernel
def _normals(points: Floats, from_origin: bool, degrees: Floats) -> Floats:
    normals = np.empty(points.shape)
    for index in range(len(points)):
        if from_origin:
            r, z = points[index, 0], points[index, 1]
            distance = math.sqrt(r * r + z * z)
            normals[index, 0], normals[index, 1] = r / distance, z / distance
        else:
            angle = degrees[index] * math.pi / 180
            normals[index, 0], normals[index, 1] = math.sin(angle), math.cos(angle)
    return normals


@kernel
def _assemble(
    sources: Floats, endless: bool, contour: Floats, normals: Floats, eps_ratio: float
) -> Floats:
    """Rows: the electrode's potential, then equal potentials and equal fluxes at the interface."""
    size, interface = len(sources), len(normals)
    air_side, solid_side = size - 2 * interface, size - interface
    matrix = np.zeros((size, size))

    own = potentials(sources[:air_side], endless, contour[:air_side])
    of_solid_side = potentials(sources[solid_side:], endless, contour[:air_side])
    for row in range(air_side):
        for column in range(air_side):
            matrix[row, column] = own[row, column]
        for column in range(interface):
            matrix[row, solid_side + column] = of_solid_side[row, column]

    across = potentials(sources[air_side:], endless, contour[air_side:])
    radial, axial = fields(sources, endless, contour[air_side:])
    for point in range(interface):
        for column in range(interface):
            matrix[air_side + point, air_side + column] = -across[point, column]
            matrix[air_side + point, solid_side + column] = across[point, interface + column]
        sine, cosine = normals[point, 0], normals[point, 1]
        for column in range(size):
            flux = radial[point, column] * sine + axial[point, column] * cosine
            if column < solid_side:
                flux *= eps_ratio - 1 if column < air_side else eps_ratio
            matrix[solid_side + point, column] = flux if column < solid_side else -flux
    return matrix


@kernel
def _sum_rows(coefficients: Floats, charges: Floats) -> Floats:
    """A matrix times a vector, summed in the order of the charges, which BLAS would not keep."""
    sums = np.empty(len(coefficients))
    for row in range(len(coefficients)):
        total = 0.0
        for column in range(len(charges)):
            total += coefficients[row, column] * charges[column]
        sums[row] = total
    return sums


@kernel
def _at_tip(
    sources: Floats, endless: bool, charges: Floats, contour: Floats, potential: float
) -> tuple[Floats, Floats, float]:
    """The lowest point of the electrode; SUME, SUMA, SUMD and SUMEXM there; and ANETA."""
    solid_side = len(contour)
    air_side = 2 * solid_side - len(sources)
    lowest = 0
    for point in range(air_side):
        if contour[point, 1] < contour[lowest, 1]:
            lowest = point
    _, axial = fields(sources, endless, contour[lowest : lowest + 1])
    sums = np.zeros(4)
    for source in range(len(sources)):
        group = 0 if source < air_side else 1 if source < solid_side else 2
        sums[group] += axial[0, source] * charges[source]
    sums[3] = sums[0] + sums[2]
    return contour[lowest].copy(), sums, 100 * potential / (sums[3] * contour[lowest, 1])
