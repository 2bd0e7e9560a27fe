"""Rebuild legacy/ under other flags, and print how far each program moves from the port.

Exits 0 if only the fused build moves, by noise or across a named tie, and the printed tables
and the executables hold; 1 if not; and 2 if a build or a run fails, as when a sanitizer stops it.
"""

import argparse
import sys
from collections.abc import Iterator, Sequence

from equipot.verify.programs import PROGRAMS
from tools.compilers.builds import BUILDS, PROBE, TIME_LIMIT, Build
from tools.compilers.findings import Findings
from tools.copies import Copy, ToolError, temporary_copy
from tools.markdown import print_header, print_row


def measure(copy: Copy, build: Build, program: str, count: int) -> Findings:
    copy.build(program)
    found = Findings(**copy.ask(PROBE, [program, count], TIME_LIMIT, build.environment()))
    if found.flags != " ".join(build.flags):
        raise ToolError(f"the build has the flags {found.flags}")
    return found


def cells(found: Findings) -> tuple[str, ...]:
    moved = "-"
    if found.moved:
        stage = max(found.moved, key=found.moved.__getitem__)
        moved = f"{found.moved[stage]:.0e} in `{stage}`"
    return (
        "identical" if found.printed_identical else "differ",
        ", ".join(f"{count} {verdict}" for verdict, count in sorted(found.verdicts.items())),
        moved,
        f"{found.floors:.2g}" if found.moved else "-",
        "MISSED" if found.tables_missed else "hold",
        f"{found.executable_agreed} of {found.executable_runs}",
    )


def failures(build: Build, found: Findings) -> Iterator[str]:
    yield from (*found.problems, *found.tables_missed)
    if build.exact and not found.identical:
        yield "it differs from the port, though it fuses nothing"


def run(copy: Copy, builds: Sequence[Build], programs: Sequence[str], count: int) -> int:
    print_header(
        *("build", "program", "printed runs", "`diff` says", "largest move", "in floors"),
        *("printed tables", "executable agrees"),
    )
    remarks, failed, errors = [], [], []
    for build in builds:
        copy.set_flags(build.flags)
        for program in programs:
            place = f"{build.name}, {program}"
            try:
                found = measure(copy, build, program, count)
            except ToolError as error:
                errors.append(f"ERROR in {place}: {error}")
                continue
            print_row(build.name, program, *cells(found))
            remarks += [f"In {place}, {remark}." for remark in found.remarks]
            failed += [f"FAILED in {place}: {failure}" for failure in failures(build, found)]
        try:
            build.check_canaries(copy)
        except ToolError as error:
            errors.append(f"ERROR in {build.name}, with an overrun planted: {error}")
    print("", *remarks, *failed, *errors, sep="\n")
    return 2 if errors else int(bool(failed))


def main(arguments: Sequence[str] | None = None) -> int:
    names = [build.name for build in BUILDS]
    parser = argparse.ArgumentParser(prog="python -m tools.compilers", description=__doc__)
    parser.add_argument("--builds", nargs="+", choices=names, default=names)
    parser.add_argument("--programs", nargs="+", choices=list(PROGRAMS), default=list(PROGRAMS))
    parser.add_argument("--random", type=int, default=20, help="seeded inputs for each program")
    options = parser.parse_args(arguments)
    if options.random < 0:
        parser.error("--random must not be negative.")
    builds = [build for build in BUILDS if build.name in options.builds]
    try:
        with temporary_copy() as copy:
            return run(copy, builds, options.programs, options.random)
    except ToolError as error:
        print(f"ERROR: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
