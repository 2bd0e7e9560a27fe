"""Plant one fault at a time, after an unedited control has passed through the same steps."""

from collections.abc import Iterable

from tools.copies import Copy, Edit, ToolError
from tools.faults.faults import Fault
from tools.faults.findings import Findings

TIME_LIMIT = 300.0
_CAMPAIGN_INPUTS = 100
# A run of mcampo costs as much as thirty of any other.
_FEWER_INPUTS = {"mcampo": 30}


class Trials:
    def __init__(self, copy: Copy) -> None:
        self.copy = copy
        self._sound_digests: dict[str, str] = {}

    def control(self, program: str) -> None:
        """Raises ToolError unless the unedited program passes every check, bit for bit."""
        if program not in self._sound_digests:
            digest, findings = self._examine(program, (), TIME_LIMIT)
            if findings != Findings():
                raise ToolError(f"{program} does not pass with no fault in it: {findings}")
            self._sound_digests[program] = digest

    def plant(self, fault: Fault, seconds: float = TIME_LIMIT) -> Findings:
        """Raises ToolError if the fault does not apply or build, or if it crashes or hangs."""
        self.control(fault.program)
        digest, findings = self._examine(fault.program, fault.edits, seconds)
        rebuilt = digest != self._sound_digests[fault.program]
        if fault.compiled and not rebuilt:
            raise ToolError("the edit left the compiled program as it was")
        if rebuilt and not fault.compiled:
            raise ToolError("the compiled program still holds an earlier fault")
        if findings.not_compared and not findings.caught:
            raise ToolError("an engine refused or raised, and nothing else was seen")
        return findings

    def _examine(self, program: str, edits: Iterable[Edit], seconds: float) -> tuple[str, Findings]:
        count = _FEWER_INPUTS.get(program, _CAMPAIGN_INPUTS)
        with self.copy.edited(edits):
            digest = self.copy.build(program)
            return digest, Findings(
                **self.copy.ask("tools.faults.probe", [program, count], seconds)
            )
