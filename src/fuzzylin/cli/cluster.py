"""Joining a Dask cluster."""

import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib import import_module
from typing import Any

from fuzzylin.cli.terminal import tell
from fuzzylin.errors import FuzzylinError, InputError

_CONNECT_SECONDS = 3


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`. A fault of the cluster becomes one clear error."""
    if not address.strip():
        raise InputError("--scheduler: expected an address such as tcp://HOST:8786, got nothing.")
    try:
        distributed = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs Dask. Install fuzzylin with its extra 'cluster'.") from None
    # Input travels inside its task on purpose: scattered data would be lost with a worker.
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {address} ({error}). Expected the address that "
            "'dask scheduler' printed, such as tcp://HOST:8786."
        ) from None
    try:
        if not client.nthreads():
            tell(f"The cluster has no worker yet. Waiting for 'dask worker {address}'.")
        yield client
    except FuzzylinError:
        raise
    except distributed.KilledWorker:
        raise FuzzylinError("workers kept dying on this system. They may have too little memory.") from None
    except (CancelledError, OSError, RuntimeError, ImportError) as error:
        if client.status != "running" or isinstance(error, CancelledError | OSError):
            raise FuzzylinError(f"the connection to the scheduler at {address} was lost.") from None
        raise FuzzylinError(
            f"the cluster cannot run the work ({error}). "
            "Expected this version of fuzzylin on the scheduler and on every worker."
        ) from None
    finally:
        client.close()
