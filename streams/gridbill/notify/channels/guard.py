"""Which addresses a webhook may go to. A contract's URL must not become a way into the operator's own network."""

import asyncio
import socket
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from ipaddress import IPv4Address, IPv4Network, IPv6Address, IPv6Network, ip_address, ip_network

from gridbill.notify.channels.channel import Undelivered

Address = IPv4Address | IPv6Address
Network = IPv4Network | IPv6Network
Resolver = Callable[[str], Awaitable[Sequence[str]]]

_GLOBAL_UNICAST = ip_network("2000::/3")
_NAT64 = ip_network("64:ff9b::/96")
# Some Python releases call these global: protocol assignments, 6to4 and its relays, and Azure's host agent.
_NOT_PUBLIC = [ip_network(each) for each in ("192.0.0.0/24", "192.88.99.0/24", "2002::/16", "168.63.129.16/32")]
# Not the loop's own threads: look-ups that hang would hold up those of the Kafka clients.
_LOOKUPS = ThreadPoolExecutor(32, "webhook-dns")


def is_allowed(address: Address, allowed: Sequence[Network]) -> bool:
    if isinstance(address, IPv6Address) and (address.ipv4_mapped or address in _NAT64):
        address = IPv4Address(address.packed[-4:])
    if any(address in network for network in allowed):
        return True
    if address.is_multicast or any(address in network for network in _NOT_PUBLIC):
        return False
    return address.is_global and (address.version == 4 or address in _GLOBAL_UNICAST)


async def system_resolver(host: str) -> Sequence[str]:
    loop = asyncio.get_running_loop()
    found = await loop.run_in_executor(_LOOKUPS, socket.getaddrinfo, host, None, 0, socket.SOCK_STREAM)
    return [str(place[0]) for *_, place in found]


async def checked_addresses(host: str, allowed: Sequence[Network], resolve: Resolver) -> list[str]:
    """Connect to these, never to the name: a second look-up could give another answer."""
    try:
        found = list(dict.fromkeys(await resolve(host)))
    except OSError as error:
        raise Undelivered(f"the host's name does not resolve: {error.strerror}") from None
    for address in found:
        if not is_allowed(ip_address(address), allowed):
            cause = f"{address} is not a public address, and not in notify.webhook_allowed_networks"
            raise Undelivered(cause, final=True)
    return found
