"""Short ways to write cases, and seeded random ones."""

import math

import numpy as np

from equipot import electrodes


def solve(*bodies, probes=(), **settings):
    """Solve bodies given as tables of a case file; those with a permittivity are dielectrics."""
    case = {
        "conductor": [body for body in bodies if "permittivity" not in body],
        "dielectric": [body for body in bodies if "permittivity" in body],
        "probe": [{"at": at} for at in probes],
    }
    return electrodes.solve(electrodes.read_case(case | settings))


def arc(to, via):
    return {"to": to, "via": via}


def sphere(radius, z, **keys):
    return {"shape": "sphere", "radius": radius, "z": z, **keys}


def torus(major, minor, z, **keys):
    return {"shape": "torus", "major_radius": major, "minor_radius": minor, "z": z, **keys}


def box(inner, outer, bottom, top, **keys):
    return {"outline": [[inner, bottom], [outer, bottom], [outer, top], [inner, top]], **keys}


def dome(radius, **keys):
    return {"outline": [[0, radius], arc([radius, 0], [0.6 * radius, 0.8 * radius])], **keys}


def rounded(radius, bottom, top, fillet, **keys):
    """A cylinder with both edges rounded."""
    flat, (across, up) = radius - fillet, (0.6 * fillet, 0.2 * fillet)
    outline = [
        [0, bottom],
        [flat, bottom],
        arc([radius, bottom + fillet], [flat + across, bottom + up]),
        [radius, top - fillet],
        arc([flat, top], [flat + across, top - up]),
        [0, top],
    ]
    return {"outline": outline, **keys}


def random_case(seed):
    """The bodies and settings of one of six families, with probes anywhere."""
    random = np.random.default_rng(seed)
    draw = random.uniform
    permittivity, gap = math.exp(draw(0.3, 3)), 10 ** draw(-2.5, 0.3)
    settings = {"ground_plane": True, "probes": draw(0, 3, (4, 2)).tolist()}
    block = {
        "outline": [[0, 1], [draw(1, 2), 1], [draw(0.5, 2.5), 0]],
        "permittivity": permittivity,
    }
    match seed % 6:
        case 0:
            radius = draw(0.3, 2)
            bodies = [sphere(radius, 1 + gap + radius, potential=1), block]
        case 1:
            fillet = 10 ** draw(-2, -0.4)
            bodies = [
                rounded(1, gap, gap + draw(1, 3), fillet, potential=1),
                torus(draw(1.6, 3), draw(0.05, 0.5), draw(0.6, 2), charge=draw(-1e-11, 1e-11)),
            ]
        case 2:
            angles = np.linspace(0, math.pi, 5) + np.array([0, *draw(-0.3, 0.3, 3), 0])
            corners = np.column_stack((np.sin(angles), -np.cos(angles))) * draw(0.4, 1, (5, 1))
            bodies = [{"outline": corners + np.array([0, 1 + gap]), "potential": 1}]
        case 3:
            bodies = [box(0, draw(0.4, 2.6), 1, draw(1.1, 2), potential=1), block]
        case 4:
            bodies = [
                sphere(0.5, draw(1.2, 1.8), potential=1),
                sphere(draw(0.85, 1.2), 1.5, permittivity=permittivity),
                box(0, draw(1.3, 2.5), 0.2, 2.8, potential=draw(-1, 1) * random.integers(2)),
            ]
        case _:
            settings |= {"ground_plane": False, "applied_field": draw(-2, 2)}
            bodies = [
                rounded(draw(0.6, 2), 0, 1, draw(0.05, 0.45), permittivity=permittivity),
                sphere(0.5, 1.5 + gap, charge=0),
            ]
    return bodies, settings


def true_error(solution, reference):
    """The greatest relative error in any result, each measured as docs/electrodes.md says."""
    peaks = [c.max_field for c in reference.conductors if math.isfinite(c.max_field)]
    fields = [np.hypot(*probe.field) for probe in reference.probes]
    least_field = 1e-3 * max(peaks + fields)
    voltage = max(abs(body.potential) for body in reference.conductors + reference.probes)
    own = np.sqrt(np.diagonal(reference.capacitance))
    errors = [np.abs((solution.capacitance - reference.capacitance) / own / own[:, None]).max()]
    for found, true in zip(solution.conductors, reference.conductors, strict=True):
        errors.append(abs(found.potential - true.potential) / voltage)
        errors.append(abs(found.charge - true.charge) / max(abs(true.charge), 1e-12))
        if math.isfinite(true.max_field):
            errors.append(abs(found.max_field - true.max_field) / max(true.max_field, least_field))
    for found, true, size in zip(solution.probes, reference.probes, fields, strict=True):
        errors.append(abs(found.potential - true.potential) / voltage)
        errors.append(np.hypot(*(found.field - true.field)) / max(size, least_field))
    return max(errors)
