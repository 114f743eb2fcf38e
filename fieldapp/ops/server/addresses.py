"""Where this computer is on the local network."""

from ipaddress import ip_address

import ifaddr

EVERYWHERE = "0.0.0.0"  # noqa: S104 - phones on the camp's network have to reach it
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "utun", "tun", "tailscale", "bridge")


def lan_address() -> str:
    """This computer's address on the local network, read from its interfaces."""
    found = [
        (adapter.nice_name.lower().startswith(_VIRTUAL), ip.ip)
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
        and not (ip_address(ip.ip).is_loopback or ip_address(ip.ip).is_link_local)
    ]
    return min(found, key=lambda each: each[0])[1] if found else "127.0.0.1"


def address(host: str, port: int) -> str:
    return f"http://{_bracketed(lan_address() if host in {EVERYWHERE, '::'} else host)}:{port}"


def has(host: str) -> bool:
    found = (ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips)
    return host in {each if isinstance(each, str) else each[0] for each in found}


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
