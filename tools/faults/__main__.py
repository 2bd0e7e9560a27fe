"""Plant porting mistakes in a copy of the sources, and print what catches each.

Exits 0 if each is caught or survives for its stated reason, 1 if not, and 2 if a trial failed.
"""

import argparse
import sys
from collections.abc import Sequence

from tools.copies import ToolError, temporary_copy
from tools.faults.faults import Fault, load_faults
from tools.faults.findings import Findings
from tools.faults.trials import TIME_LIMIT, Trials
from tools.markdown import print_header, print_row


def cells(fault: Fault, found: Findings) -> tuple[str, ...]:
    campaign = "noise" if found.noise else "-"
    if found.campaign:
        campaign = f"`{found.campaign}`, {found.campaign_input}"
    return (
        f"`{fault.key}`" if found.caught else f"**`{fault.key}`**",
        fault.place,
        fault.mistake,
        f"`{found.engines}`" if found.engines else "-",
        found.tables or "-",
        campaign,
    )


def run(trials: Trials, faults: Sequence[Fault], seconds: float) -> int:
    print_header("fault", "in", "mistake", "engines", "tables", "campaign")
    results: dict[Fault, Findings] = {}
    for fault in faults:
        trials.control(fault.program)
        try:
            results[fault] = trials.plant(fault, seconds)
        except ToolError as error:
            print(f"ERROR in {fault.key}: {error}", file=sys.stderr)
        else:
            print_row(*cells(fault, results[fault]))
    return conclude(results, errors=len(faults) - len(results))


def conclude(results: dict[Fault, Findings], errors: int) -> int:
    survivors = [fault for fault, found in results.items() if not found.caught]
    caught = len(results) - len(survivors)
    print(f"\n{caught} caught, {len(survivors)} survived, {errors} could not be tried.\n")
    for fault in survivors:
        print(f"- `{fault.key}`: {fault.survives or 'UNEXPLAINED. Add a check, or say why not.'}")
    outdated = [fault for fault, found in results.items() if found.caught and fault.survives]
    for fault in outdated:
        print(f"- `{fault.key}` is now caught. Remove its `survives`.")
    return 2 if errors else int(bool(outdated) or not all(fault.survives for fault in survivors))


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.faults", description=__doc__)
    parser.add_argument("names", nargs="*", help="PROGRAM or PROGRAM/FAULT; all if none is given")
    parser.add_argument("--list", action="store_true", help="name the faults, and plant none")
    parser.add_argument("--timeout", type=float, default=TIME_LIMIT, help="seconds for each fault")
    options = parser.parse_args(arguments)
    faults, names = load_faults(), set(options.names)
    if unknown := names - {name for fault in faults for name in (fault.program, fault.key)}:
        parser.error(f"nothing is named {', '.join(sorted(unknown))}. See --list.")
    if not 0 < options.timeout <= 86_400:
        parser.error("--timeout must be above 0 seconds, and at most a day.")
    chosen = [fault for fault in faults if not names or names & {fault.program, fault.key}]
    if options.list:
        print("\n".join(f"{fault.key} ({fault.place}): {fault.mistake}" for fault in chosen))
        return 0
    try:
        with temporary_copy() as copy:
            return run(Trials(copy), chosen, options.timeout)
    except ToolError as error:
        print(f"ERROR: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
