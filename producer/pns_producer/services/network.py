"""Where a service listens."""

import ipaddress
import socket

from pns.errors import UsageError

ANY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # each with an address that reaches it from here


def require_free(host: str, port: int) -> str:
    """The host's address. Raises UsageError if we could not listen there."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        with socket.socket(family) as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(address)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", error)
        raise UsageError(f"cannot listen on {host}:{port}: {cause}; give another --host or --port") from None
    return str(address[0])


def is_loopback(address: str) -> bool:
    return ipaddress.ip_address(address).is_loopback


def in_url(host: str) -> str:
    return f"[{host}]" if ":" in host else host
