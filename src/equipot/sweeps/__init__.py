"""One input over ranges of its parameters. Use it through `equipot.sweep` or `equipot sweep`."""

__all__: list[str] = []
