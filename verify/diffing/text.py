"""A diff in words and rows, for the terminal and for the page."""

import math
from collections import Counter
from collections.abc import Iterator

from equipot.verify.differences import Tie
from equipot.verify.diffing.noise import MARGIN
from equipot.verify.diffing.outcome import Diff, InputDiff, StageDiff, Verdict

STAGE_HEADER = (
    "stage", "values", "differ", "max abs", "max rel", "max ulp", "noise floor", "verdict",
)  # fmt: skip
INPUT_HEADER = (
    "input", "verdict", "first difference", "max abs", "noise floor", "condition", "note",
)  # fmt: skip
# Noise beyond this share of a stage's largest value could hide a mistake that shows in print.
_WIDE_NOISE = 1e-6
_MOST_CAMPAIGN_ROWS = 20


def listed_inputs(outcome: Diff) -> list[InputDiff]:
    """Every file; but of a campaign, only the first inputs that are worth a look."""
    if outcome.seed is None:
        return list(outcome.inputs)
    notable = [each for each in outcome.inputs if each.first_difference or not each.ok]
    return sorted(notable, key=lambda each: (not each.saved_as, each.ok))[:_MOST_CAMPAIGN_ROWS]


def stage_rows(outcome: InputDiff) -> Iterator[tuple[str, ...]]:
    for stage in outcome.stages:
        gap = stage.difference
        sizes = map(_figure, (gap.max_abs, gap.max_rel, gap.max_ulp, stage.noise_floor))
        yield stage.name, str(gap.values), str(gap.differing), *sizes, stage.verdict


def input_row(outcome: InputDiff) -> tuple[str, ...]:
    """The figures are those of the first stage that differs, or else of the last stage."""
    name = outcome.first_difference
    shown = [stage for stage in outcome.stages if name in (None, stage.name)][-1:]
    sizes = [_figure(x) for stage in shown for x in (stage.difference.max_abs, stage.noise_floor)]
    condition = _figure(outcome.noise.condition_number if outcome.noise else None)
    notes = ["on a tie"] if outcome.ties else []
    if outcome.first_bug not in (None, name):
        notes.append(f"above noise from {outcome.first_bug}")
    notes += [f"{key} {'agrees' if c.ok else 'FAILED'}" for key, c in outcome.checks.items()]
    verdict = outcome.verdict.replace("_", " ")
    return outcome.name, verdict, name or "-", *(sizes or "--"), condition, "; ".join(notes)


def findings(outcome: InputDiff) -> Iterator[str]:
    """What a reader must know about one input, beyond its row."""
    if outcome.error and outcome.verdict == Verdict.BUG:
        yield outcome.error
    for stage in outcome.stages:
        if stage.name == outcome.first_difference:
            yield f"first difference: {_where(stage)}"
        elif stage.name == outcome.first_bug:
            yield f"first stage above noise: {_where(stage)}"
    for stage in outcome.stages:
        allowed = MARGIN * stage.noise_floor
        if stage.verdict == Verdict.NOISE and allowed > _WIDE_NOISE * stage.largest_value:
            yield (
                f"{stage.name} is ill-conditioned here: with values up to "
                f"{stage.largest_value:.3g}, a mistake below {allowed:.2g} would pass as noise"
            )
    for tie in outcome.ties:
        yield f"on a tie: {tie.cause}. {_jump(tie)} kept out of the noise floor"
        if tie.stage == outcome.first_bug:
            yield "the engines part where that tie is, so they may only have rounded it differently"
    if outcome.saved_as:
        yield f"shrunk and saved as {outcome.saved_as}"


def noise_method(outcome: InputDiff) -> str:
    if outcome.noise is None:
        return ""
    condition = outcome.noise.condition_number
    return (
        f"The noise floor is the most that a stage moved in {outcome.noise.runs} runs with the "
        f"real inputs moved by an ulp; up to {MARGIN} floors is noise. "
        + (f"Condition number: {condition:.3g}." if condition else "No linear system is solved.")
    )


def verdict(diff: Diff) -> str:
    """The outcome in one line."""
    counts = Counter(each.verdict for each in diff.inputs)
    phrases = {
        Verdict.IDENTICAL: "identical, bit for bit at every stage",
        Verdict.NOISE: "different by rounding noise only",
        Verdict.BUG: "different by more than noise, which is a bug",
        Verdict.BAD_INPUT: "not compared (bad input)",
    }
    if len(diff.inputs) == 1 and diff.seed is None:
        parts = [f"legacy and port are {phrases[diff.verdict]}"]
    else:
        parts = [f"{counts[key]} {phrase}" for key, phrase in phrases.items() if counts[key]]
        drawn = "" if diff.seed is None else f" generated from seed {diff.seed}"
        parts[0] = f"of {len(diff.inputs)} inputs{drawn}, {parts[0]}"
    for key, label in (("against", "the printout"), ("executable", "the executable")):
        if checks := [each.checks[key] for each in diff.inputs if key in each.checks]:
            failed = sum(not check.ok for check in checks)
            where = f" on {failed} of them" if len(diff.inputs) > 1 else ""
            compared = sum(check.compared for check in checks)
            how = " approximately" if any(check.approximate for check in checks) else ""
            agrees = f"agrees{how} in {compared} numbers"
            parts.append(f"{label} {f'fails its check{where}' if failed else agrees}")
    if unchecked := sum(bool(each.unchecked) for each in diff.inputs):
        parts.append(f"{unchecked} inputs gave the executable nothing to be checked by")
    return f"{'OK' if diff.ok else 'FAILED'}: {'; '.join(parts)}."


def _where(stage: StageDiff) -> str:
    if (first := stage.first) is None:
        return (
            f"{stage.name} has the shape {stage.legacy_shape} in the legacy engine and "
            f"{stage.port_shape} in the port"
        )
    return (
        f"{stage.name}{list(first.index)} is {first.legacy!r} in the legacy engine and "
        f"{first.port!r} in the port (absolute {_figure(first.abs)}, relative "
        f"{_figure(first.rel)}, {_figure(first.ulp)} ulp)"
    )


def _jump(tie: Tie) -> str:
    moved = [(stage, gap) for stage, gap in tie.jumps.items() if gap and math.isfinite(gap)]
    if not moved or math.isinf(tie.jumps[tie.stage]):
        return "The jump is"
    stage, gap = moved[-1]
    return f"The jump ({_figure(gap)} in {stage}) is"


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:.3g}"
