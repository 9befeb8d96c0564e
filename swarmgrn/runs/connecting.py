"""Connecting to the Dask cluster that a user gives as `scheduler`."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from arenas.inputs.errors import InputError, quote
from swarmgrn.runs.cluster import Cluster, patience


@contextmanager
def connected(scheduler: Any) -> Iterator[Cluster | None]:
    """The cluster behind an address or a `distributed.Client`, checked and with a worker ready."""
    if scheduler is None or isinstance(scheduler, Cluster):
        yield scheduler
        return
    with _client_of(scheduler) as client:
        cluster = Cluster(client)
        try:
            cluster.wait_for_a_worker()
            cluster.compatible_workers()
        except ConnectionError as error:
            raise InputError(str(error)) from None
        try:
            yield cluster
        finally:
            cluster.drop_jobs()


@contextmanager
def _client_of(scheduler: Any) -> Iterator[Any]:
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install swarmgrn with its cluster extra, or run "
            "`pip install distributed`"
        ) from None
    if isinstance(scheduler, Client):
        yield scheduler
        return
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"scheduler must be an address or a Client, not {quote(scheduler)}")
    seconds = patience()
    try:
        # A client that is given a malformed address hangs at exit.
        with suppress(NotImplementedError):  # An inproc:// address has no host.
            get_address_host_port(scheduler.strip())
        client = Client(scheduler.strip(), timeout=seconds, set_as_default=False)
    except OSError:
        raise InputError(
            f"no Dask scheduler answered at {quote(scheduler)} within {seconds:g} s"
        ) from None
    except (ValueError, TypeError):
        raise InputError(
            f"scheduler: {quote(scheduler)} is not an address such as tcp://HOST:8786"
        ) from None
    try:
        yield client
    finally:
        _close_quietly(client)


def _close_quietly(client: Any) -> None:
    """Dask logs a traceback if it is closed while it looks for a scheduler that has gone."""
    logger = logging.getLogger("distributed.client")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        client.close()
    finally:
        logger.disabled = was_disabled
