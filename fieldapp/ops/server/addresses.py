"""Finds this computer's addresses on local networks, and ranks them by where phones may be."""

import re
import socket
from dataclasses import dataclass
from enum import IntEnum
from ipaddress import ip_address

import ifaddr

EVERYWHERE = "0.0.0.0"  # noqa: S104 - phones on the camp's network have to reach it
# Linux and macOS give an interface a short name. Windows gives its driver's description.
_VIRTUAL = re.compile(
    r"^(docker|podman|br-|veth|virbr|lxc|lxd|cni|vmnet|vnic|vbox|utun|tun|tap|wg|zt|ppp|ipsec)"
    r"|bridge|virtual|vmware|vpn|tunnel|tailscale|zerotier|wireguard|anyconnect|hamachi|loopback",
    re.IGNORECASE,
)
# Hyper-V's external switch takes over the real network's address.
_MAY_BE_BRIDGED = re.compile(r"hyper-v|bridge\d\b", re.IGNORECASE)
# The address that each system gives itself when it shares its connection, and the interface that
# has it. On a Mac, virtual machines also use bridge100, but with other addresses.
_HOTSPOTS = {
    "192.168.2.1": re.compile(r"bridge1\d\d"),
    "192.168.3.1": re.compile(r"bridge1\d\d"),
    "192.168.137.1": re.compile(r"Wi-Fi Direct|Hosted Network"),
    "10.42.0.1": re.compile(r"^(wl|ap)"),
}


class Rank(IntEnum):
    """What kind of network an address is on. Phones are likeliest to be on the first."""

    HOTSPOT = 0
    LOCAL = 1
    POSSIBLE = 2
    VIRTUAL = 3


@dataclass(frozen=True)
class Network:
    host: str
    # The name that the system's own settings show, such as "Wi-Fi" or "en0".
    name: str
    rank: Rank

    @property
    def description(self) -> str:
        notes = {
            Rank.HOTSPOT: ", this computer’s hotspot",
            Rank.VIRTUAL: ", probably a virtual machine’s or a VPN’s",
        }
        return f"{self.host} on {self.name}{notes.get(self.rank, '')}"


def networks() -> list[Network]:
    """Return this computer's IPv4 addresses that another device might reach, the best first."""
    found = [
        Network(str(ip.ip), ip.nice_name, _rank(adapter.nice_name, str(ip.ip)))
        for adapter in ifaddr.get_adapters()
        for ip in adapter.ips
        if isinstance(ip.ip, str)
        and not (ip_address(ip.ip).is_loopback or ip_address(ip.ip).is_link_local)
        and _is_usable(ip.ip)
    ]
    return sorted(found, key=lambda each: each.rank)


def lan_address() -> str:
    """Return the address at which phones are likeliest to reach this computer."""
    return next((each.host for each in networks()), "127.0.0.1")


def is_everywhere(host: str) -> bool:
    return host in {EVERYWHERE, "::"}


def address(host: str, port: int) -> str:
    """Return the http:// address at which phones reach a server listening on `host`."""
    return f"http://{_bracketed(lan_address() if is_everywhere(host) else host)}:{port}"


def from_this_computer(host: str) -> str:
    """Return the host by which this computer reaches its own server that listens on `host`."""
    return {EVERYWHERE: "127.0.0.1", "::": "::1"}.get(host, host)


def is_own_address(host: str) -> bool:
    """Return whether one of this computer's interfaces has the IP address `host`."""
    found = (ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips)
    return host in {each if isinstance(each, str) else each[0] for each in found}


def _rank(interface: str, host: str) -> Rank:
    if host in _HOTSPOTS and _HOTSPOTS[host].search(interface):
        return Rank.HOTSPOT
    # A network that exists only inside this computer has this computer as its router, at ".1".
    if _MAY_BE_BRIDGED.search(interface) and not host.endswith(".1"):
        return Rank.POSSIBLE
    if _VIRTUAL.search(interface):
        return Rank.VIRTUAL
    return Rank.LOCAL if ip_address(host).is_private else Rank.POSSIBLE


def _is_usable(host: str) -> bool:
    """Windows also lists the address of an adapter that is disconnected, but will not bind it."""
    try:
        with socket.socket() as probe:
            probe.bind((host, 0))
    except OSError:
        return False
    return True


def _bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host
