"""Check an archived printout, or the output of a user's own executable, against a result."""

from equipot.verify.printouts.checking import check_executable, check_printout
from equipot.verify.printouts.findings import Finding, PrintoutCheck

__all__ = ["Finding", "PrintoutCheck", "check_executable", "check_printout"]
