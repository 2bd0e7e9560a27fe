"""The `equipot` process."""

import atexit
import gc


def start() -> None:
    # Importing numba makes very many objects that last to the end. Searching them for garbage,
    # on the way and again at exit, would take a good part of a short run.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    from equipot.cli import main

    main()


if __name__ == "__main__":
    start()
