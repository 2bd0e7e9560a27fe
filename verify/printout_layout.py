"""How a program describes what it prints, and how its executable is run."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

STANDARD_OUTPUT = "standard output"


@dataclass(frozen=True)
class Form:
    """How the original set a number: to so many significant digits, or `fixed` decimals."""

    digits: int
    render: Callable[[float], str]
    fixed: bool = False
    padded: bool = False  # zeros beyond `digits` carry no information


def decimals(count: int) -> Form:
    return Form(count, lambda value: f"{value:.{count}f}", fixed=True)


WHOLE = decimals(0)


class Cell(NamedTuple):
    """One number that a section should hold. The count after a heading has the index -1."""

    index_in_section: int
    value: float
    form: Form
    tolerance: float = 0.0


@dataclass(frozen=True, eq=False)
class Section:
    """A heading and the numbers under it: one, a list, or rows.

    Tolerances are absolute, one or one for each value, and come on top of the rounding of the
    printed digits. `tolerance` is what two compilers can agree to. `historical_tolerance` is
    for an original that is known to differ from the reconstruction by more than that.
    """

    name: str
    labels: tuple[str, ...]  # its headings; none if it is the whole file
    values: ArrayLike
    form: Form
    tolerance: ArrayLike = 0.0
    historical_tolerance: ArrayLike | None = None
    columns: tuple[str, ...] = ()
    count: int | None = None  # may follow the heading
    numbered: bool = False  # the first column counts the rows, and may be absent
    is_result: bool = True  # false for echoed inputs and codes, which alone prove nothing

    @property
    def size(self) -> int:
        return np.size(self.values)

    @property
    def is_scalar(self) -> bool:
        return np.ndim(self.values) == 0

    def cells(self, historical: bool) -> list[Cell]:
        values = np.asarray(self.values, dtype=float)
        allowed = np.broadcast_to(np.asarray(self.tolerance, dtype=float), values.shape)
        if historical and self.historical_tolerance is not None:
            allowed = np.maximum(allowed, self.historical_tolerance)
        pairs = zip(values.ravel().tolist(), allowed.ravel().tolist(), strict=True)
        cells = [] if self.count is None else [Cell(-1, self.count, WHOLE)]
        for index, (value, tolerance) in enumerate(pairs):
            if self.numbered and index % values.shape[1] == 0:
                cells.append(Cell(index, value, WHOLE))
            else:
                cells.append(Cell(index, value, self.form, tolerance))
        return cells

    def place(self, cell: Cell) -> str:
        """Where a cell is, in words, counting from 1 in printed order."""
        shape, index = np.shape(self.values), cell.index_in_section
        if index < 0:
            return f"{self.name}, count"
        if len(shape) < 2:
            return f"{self.name}, number {index + 1}" if shape else self.name
        row, column = divmod(index, shape[1])
        title = self.columns[column] if self.columns else f"column {column + 1}"
        return f"{self.name}, row {row + 1}, {title}"


@dataclass(frozen=True)
class Convention:
    """How an executable gets its input in the working folder, and where its printout goes."""

    input_file: str
    output: str = STANDARD_OUTPUT
    arguments: tuple[str, ...] = ()
    answers: str = ""  # to its prompts, on standard input
