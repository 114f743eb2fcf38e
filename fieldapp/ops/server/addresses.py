"""Finds this computer's address on the local network."""

from ipaddress import ip_address

import ifaddr

EVERYWHERE = "0.0.0.0"  # noqa: S104 - phones on the camp's network have to reach it
_VIRTUAL_INTERFACES = (
    "docker",
    "br-",
    "veth",
    "virbr",
    "vmnet",
    "vbox",
    "utun",
    "tun",
    "tailscale",
    "bridge",
)


def lan_address() -> str:
    """Return this computer's IPv4 address on the local network, preferring a real interface."""
    found = [
        (adapter.nice_name.lower().startswith(_VIRTUAL_INTERFACES), ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
        and not (ip_address(ip.ip).is_loopback or ip_address(ip.ip).is_link_local)
    ]
    return min(found, key=lambda each: each[0])[1] if found else "127.0.0.1"


def address(host: str, port: int) -> str:
    """Return the http:// address at which phones reach a server listening on `host`."""
    return f"http://{_bracketed(lan_address() if host in {EVERYWHERE, '::'} else host)}:{port}"


def is_own_address(host: str) -> bool:
    """Return whether one of this computer's interfaces has the IP address `host`."""
    found = (ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips)
    return host in {each if isinstance(each, str) else each[0] for each in found}


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
