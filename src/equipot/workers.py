"""A pool of single-threaded worker processes, one for each core that may really be used.

`ProcessPoolExecutor` will not do as the default. Forking is unsafe once numba's threads run,
spawning runs the user's script again, and one dead process fails every job of the pool. Here each
worker is a fresh interpreter on its own pair of pipes, so a death concerns one job.
"""

import logging
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, ParamSpec, TypeVar, cast

from equipot.errors import MissingPartError

Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")

THREAD_SETTINGS = (
    "NUMBA_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# The answers get a descriptor of their own before any import can print into them.
_START = (
    "import os, sys; answers = os.dup(1); os.dup2(2, 1); sys.path[:] = sys.argv[1:]; "
    "from equipot.workers import serve; serve(answers)"
)
_READY = b"equipot worker ready\n"
_PIPE_CLOSED = (EOFError, OSError, pickle.UnpicklingError)


class WorkerDiedError(RuntimeError):
    """A job ended the process that ran it, and a second one too."""


def usable_cores() -> int:
    """The cores of this process: its affinity, cut to the CPU quota of its container."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *quotas(Path("/proc/self/cgroup"), Path("/sys/fs/cgroup"))])


def quotas(membership: Path, root: Path) -> list[int]:
    """The CPU quotas, in cores, of a process's control groups (version 2 or 1) and parents."""
    groups = {Path()}
    with suppress(OSError):
        for line in membership.read_text().splitlines():
            group = Path(line.split(":", 2)[-1].lstrip("/"))
            groups |= {group, *group.parents}
    found = []
    for group in groups:
        old = root / "cpu" / group
        for files in (
            [root / group / "cpu.max"],
            [old / "cpu.cfs_quota_us", old / "cpu.cfs_period_us"],
        ):
            with suppress(OSError, ValueError):  # no such group, or "max" for no quota
                quota, period = map(int, " ".join(file.read_text() for file in files).split())
                if quota > 0:
                    found.append(math.ceil(quota / period))
    return found


class WorkerPool(ThreadPoolExecutor):
    """An executor whose threads each hand their jobs to a process, started when first needed.

    `shutdown(cancel_futures=True)` also ends the jobs that are running.
    """

    def __init__(self, count: int) -> None:
        super().__init__(count, thread_name_prefix="equipot")
        self._own = threading.local()
        self._workers: list[_Worker] = []
        self._starting = threading.Lock()
        self._stopped = False
        self._notices: set[str] = set()

    def submit(
        self,
        function: Callable[Arguments, Value],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Future[Value]:
        return super().submit(self._run, (function, arguments, keywords))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        super().shutdown(wait and not cancel_futures, cancel_futures=cancel_futures)
        if wait or cancel_futures:
            with self._starting:
                self._stopped = True
            for worker in self._workers:
                worker.process.kill()
            super().shutdown()
            for worker in self._workers:
                worker.close()

    def _run(self, call: object) -> Any:
        request = pickle.dumps(call)
        # The second attempt tells a worker killed from outside from a job that kills workers.
        for _attempt in range(2):
            worker = self._worker()
            try:
                answer = worker.ask(request, self._notice)
            except _PIPE_CLOSED:
                status = worker.close()
                self._own.worker = None
                continue
            succeeded, value = pickle.loads(answer)
            if succeeded:
                return value
            raise value
        raise WorkerDiedError(
            f"its worker process died twice (status {status}), perhaps for lack of memory."
        )

    def _notice(self, text: str) -> None:
        """Pass on what a worker logs, such as that numba is compiling, once for them all."""
        if text not in self._notices:
            self._notices.add(text)
            logging.getLogger("equipot").info(text)

    def _worker(self) -> "_Worker":
        worker: _Worker | None = getattr(self._own, "worker", None)
        if worker is None:
            with self._starting:
                if self._stopped:
                    raise CancelledError
                worker = self._own.worker = _Worker()
                self._workers.append(worker)
            worker.wait_until_ready()
        return worker


class _Worker:
    def __init__(self) -> None:
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-c", _START, *map(str, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | dict.fromkeys(THREAD_SETTINGS, "1"),
                start_new_session=True,  # Ctrl-C reaches the parent alone
            )
        except OSError as error:
            raise _cannot_start(error.strerror) from None
        self._requests = cast(IO[bytes], self.process.stdin)
        self._answers = cast(IO[bytes], self.process.stdout)

    def wait_until_ready(self) -> None:
        # A line, not a message: start-up code such as sitecustomize may have printed before it.
        if any(line.endswith(_READY) for line in self._answers):
            return
        # One killed by a signal is replaced like any other; one that gave up would do so again.
        if (status := self.process.wait()) >= 0:
            raise _cannot_start(f"exit status {status}")

    def ask(self, request: bytes, notice: Callable[[str], None]) -> bytes:
        _send(request, self._requests)
        while isinstance(message := pickle.load(self._answers), str):
            notice(message)
        return bytes(message)

    def close(self) -> int:
        self.process.kill()
        with suppress(OSError):
            self._requests.close()
        self._answers.close()
        return self.process.wait()


def _send(message: bytes | str, pipe: IO[bytes]) -> None:
    """A notice, or a pickle. That is wrapped, so that a bad one leaves the pipe in step."""
    pickle.dump(message, pipe)
    pipe.flush()


def _cannot_start(reason: str | None) -> MissingPartError:
    return MissingPartError(
        f"cannot start {sys.executable!r} as a worker ({reason}). Check that it can import "
        "equipot or, in Python, pass an executor of your own."
    )


def serve(descriptor: int) -> None:
    """The life of a worker: answer requests until the parent is gone."""
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        # In a thread, so that a parent's `kill -9` is noticed in the middle of a long job.
        with suppress(*_PIPE_CLOSED), os.fdopen(os.dup(0), "rb") as parent:
            while True:
                requests.put(pickle.load(parent))
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError), os.fdopen(descriptor, "wb") as answers:
        answers.write(_READY)
        answers.flush()
        logging.getLogger("equipot").setLevel(logging.INFO)
        logging.getLogger("equipot").addHandler(_Forward(answers))
        while True:
            _send(_answer(requests.get()), answers)


class _Forward(logging.Handler):
    def __init__(self, pipe: IO[bytes]) -> None:
        super().__init__()
        self._pipe = pipe

    def emit(self, record: logging.LogRecord) -> None:
        _send(record.getMessage(), self._pipe)


def _answer(request: bytes) -> bytes:
    try:
        function, arguments, keywords = pickle.loads(request)
        return pickle.dumps((True, function(*arguments, **keywords)))
    except Exception as error:
        try:
            answer = pickle.dumps((False, error))
            pickle.loads(answer)
        except Exception:  # not every exception survives pickling
            answer = pickle.dumps((False, RuntimeError(f"{type(error).__name__}: {error}")))
        return answer
