"""The builds of the matrix."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from tools.copies import Copy, Edit, ToolError

_UNFUSED = "-ffp-contract=off"
PROBE = "tools.compilers.probe"
TIME_LIMIT = 1800.0


@dataclass(frozen=True)
class Canary:
    """An overrun that a checking build must report, or its silence would mean nothing."""

    program: str
    edit: Edit
    complaint: str


@dataclass(frozen=True)
class Build:
    name: str
    flags: tuple[str, ...]
    exact: bool = True  # it rounds as the port does, so any difference is a failure
    canaries: tuple[Canary, ...] = ()

    def environment(self) -> dict[str, str]:
        if not any(flag.startswith("-fsanitize=address") for flag in self.flags):
            return {}
        # Python has no sanitizer of its own, and never frees all. LLVM throws C++ exceptions.
        preloaded = " ".join(map(_library, ("libasan.so", "libstdc++.so.6")))
        return {"LD_PRELOAD": preloaded, "ASAN_OPTIONS": "detect_leaks=0"}

    def check_canaries(self, copy: Copy) -> None:
        for canary in self.canaries:
            with copy.edited([canary.edit]):
                copy.build(canary.program)
                try:
                    copy.ask(PROBE, [canary.program, 1], TIME_LIMIT, self.environment())
                except ToolError as error:
                    if canary.complaint in str(error):
                        continue
                    raise
            raise ToolError(f"an overrun planted in {canary.edit.file} went unnoticed")


def _library(name: str) -> str:
    command = [*os.environ.get("CC", "cc").split(), f"-print-file-name={name}"]
    path = subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()
    if not Path(path).is_file():
        raise ToolError(f"the C compiler has no {name}; the sanitizers need GCC on Linux")
    return path


_FORTRAN_OVERRUN = Edit("legacy/delgado/rings.f", "AS(I,J)*Q(J)", "AS(I,J)*Q(J+1)")
_C_OVERRUN = Edit("legacy/mcampo/matrin5.c", "total += currents[j];", "total += currents[j + 1];")
_C_INDEX = Edit("legacy/mcampo/tes52.c", "below = U[i][j + 1];", "below = U[i][j + 2];")

BUILDS = (
    Build("O0", ("-O0", _UNFUSED)),
    Build("O2", ("-O2", _UNFUSED)),
    Build("native", ("-O3", "-march=native", _UNFUSED)),
    Build("fused", ("-O3", "-march=native", "-ffp-contract=fast"), exact=False),
    Build(
        "bounds",
        ("-O1", "-g", _UNFUSED, "-fcheck=bounds,do,mem,pointer"),
        canaries=(Canary("semicircular", _FORTRAN_OVERRUN, "above upper bound"),),
    ),
    Build(
        "sanitizers",
        (
            *("-O1", "-g", _UNFUSED, "-fno-sanitize-recover=all"),
            "-fsanitize=address,undefined,bounds-strict,float-cast-overflow",
        ),
        canaries=(
            Canary("semicircular", _FORTRAN_OVERRUN, "heap-buffer-overflow"),
            Canary("mcampo", _C_OVERRUN, "heap-buffer-overflow"),
            Canary("mcampo", _C_INDEX, "out of bounds"),
        ),
    ),
)
