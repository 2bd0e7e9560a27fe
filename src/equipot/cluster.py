"""An executor on a running Dask cluster (the optional `dask` extra)."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from typing import Any

from equipot.errors import InputError, MissingPartError

CONNECT_SECONDS = 5


@contextmanager
def cluster_executor(address: str) -> Iterator[Executor]:
    """Connect to the scheduler at `address`. The cluster is left running afterwards."""
    with _connect(address) as client:
        if not client.nthreads():
            # No error: an adaptive cluster starts its workers only when it is given work.
            logging.getLogger("equipot").warning(f"{address} has no workers yet; waiting for one.")
        _check_versions(client)
        yield client.get_executor(pure=False)


def _connect(address: str) -> Any:
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise MissingPartError(
            "--scheduler needs Dask, which is not installed. Install equipot with its `dask` "
            "extra, or leave --scheduler out to use this machine's cores."
        ) from None
    remedy = "Give the address that `dask scheduler` printed, such as tcp://HOST:8786."
    host, _, port = address.rpartition("://")[2].rpartition(":")
    if not (host and port.isdecimal()):
        raise InputError(f"--scheduler {address!r}: needs a host and a port. {remedy}")
    connected: Future[Any] = Future()

    def connect() -> None:
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            connected.set_result(client)
        except Exception as error:  # Dask has no common class for a failure to connect
            connected.set_exception(error)

    # Dask's own timeout does not cover a port that accepts the call and then says nothing.
    threading.Thread(target=connect, daemon=True).start()
    try:
        return connected.result(2 * CONNECT_SECONDS)
    except Exception as error:
        reason = str(error) or "the port is open, but silent"
        raise InputError(
            f"--scheduler {address}: no Dask scheduler answers there ({reason}). {remedy}"
        ) from None


def _check_versions(client: Any) -> None:
    ours = version("equipot")
    for worker, theirs in client.run(version, "equipot", on_error="return").items():
        if isinstance(theirs, str | ImportError) and theirs != ours:
            found = f"equipot {theirs}" if isinstance(theirs, str) else "no equipot"
            raise MissingPartError(f"the Dask worker {worker} has {found}. Install {ours} there.")
