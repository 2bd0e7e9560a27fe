"""A printed 1991 deck: the port's whole checked run against the bare Fortran calls."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Comparison, Growth, median_seconds, peak_megabytes
from equipot.legacy import build
from equipot.pyport.delgado.deck import Deck
from equipot.verify.delgado.published import printed_deck
from equipot.verify.differences import stage_differences
from equipot.verify.programs import find_program

PROGRAM = "semicircular"


def port_run(deck: Deck) -> object:
    return find_program(PROGRAM).run(deck)


def fortran_run(deck: Deck) -> object:
    """Only what the 1991 program computed: no checks and no result object."""
    fortran = build.routines(PROGRAM)
    shape = deck.radius, deck.nominal_ring_radius, deck.thickness, deck.gap, deck.row_step
    arc = deck.first_step, deck.arc_steps
    *columns, radius, rows, count = fortran.coor(
        *shape, deck.ring_depth, deck.slot_spacing, *arc, deck.charges_wanted
    )
    rings, contour = [c[:count] for c in columns[:3]], [c[:count] for c in columns[3:]]
    *columns, _, checked = fortran.prueba(*shape, deck.ring_depth, rows, *arc)
    points = [column[:checked] for column in columns]
    matrix = fortran.copot(*rings, *contour, radius)
    charges = fortran.dgelg(np.ones((count, 1)), matrix, deck.pivot_tolerance)[0][:, 0]
    fortran.poten(fortran.copot(*rings, *points, radius), charges)
    return fortran.intens(*rings, charges, *points, radius)


def comparisons() -> Iterator[Comparison]:
    program, deck = find_program(PROGRAM), printed_deck(PROGRAM, 5)
    stages = stage_differences(program.run(deck, "legacy"), program.run(deck))
    accuracy = "bit for bit" if all(stage.identical for stage in stages.values()) else "DIFFERENT"
    jobs = partial(port_run, deck), partial(fortran_run, deck)
    ours, theirs = median_seconds(*jobs)
    megabytes, their_megabytes = map(peak_megabytes, jobs)
    work, against = "a printed 1991 deck, one thread", "our Fortran at -O2"
    yield Comparison(work, against, ours, theirs, 2, megabytes, their_megabytes, accuracy)


def growth() -> Iterator[Growth]:
    usual = printed_deck(PROGRAM, 5)
    finer = {"L": 800, "ND": 50, "ANN": 25, "DR": 1.0, "DH": 0.8, "DZ": 1.6, "A": 0.45}
    for deck in usual, find_program(PROGRAM).with_parameters(usual, finer):
        job = partial(port_run, deck)
        size = f"{len(find_program(PROGRAM).run(deck).charges)} charges"
        yield Growth("1991 deck, port", size, median_seconds(job)[0], peak_megabytes(job))
