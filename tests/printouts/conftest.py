import re
from dataclasses import dataclass, replace
from pathlib import Path

import pytest

from equipot.verify.printouts import check_executable, check_printout
from equipot.verify.programs import find_program

EXAMPLES = Path(__file__).parents[2] / "examples"
SMALL = {"robin": {"geometria": 1, "Nu": 12, "Nv": 10, "precision": 0.02, "Ex": 1e8}}


@dataclass
class Run:
    program: object
    inputs: object
    folder: Path

    def __post_init__(self):
        self.result = self.program.run(self.inputs)
        files = self.program.output_files(self.result)
        self.text = files.get("valoresS.txt", self.program.report(self.result))
        self.lines = self.text.splitlines()

    def changed(self, **parameters):
        return replace(self, inputs=self.program.with_parameters(self.inputs, parameters))

    def check(self, content):
        """Check bytes, a text or a list of lines against this run."""
        if isinstance(content, list):
            content = "\n".join(content) + "\n"
        path = self.folder / "printout.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return check_printout(self.program, self.result, path)

    def execute(self, path, timeout=30):
        return check_executable(self.program, self.inputs, self.result, path, timeout)

    def line_of(self, text):
        """The number of the first line that holds `text`."""
        return next(number for number, line in enumerate(self.lines, 1) if text in line)

    def respelled(self, spell):
        """The printout with every real number passed through `spell`."""
        return re.sub(r"-?\d*\.\d+(?:E[-+]\d+)?", lambda number: spell(number[0]), self.text)


@pytest.fixture
def run_of(tmp_path):
    def make(name, example=None):
        program = find_program(name)
        path = EXAMPLES / (example or name + program.suffixes[0])
        return Run(
            program, program.with_parameters(program.read(path), SMALL.get(name, {})), tmp_path
        )

    return make


@pytest.fixture
def run(run_of):
    return run_of("semicircular")


@pytest.fixture(params=["semicircular", "rogowski", "bruce", "pissolato", "mcampo", "robin"])
def each_run(request, run_of):
    return run_of(request.param)
