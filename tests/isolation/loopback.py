"""An audit hook that stops a process before it looks up or contacts any host but this one."""

import ipaddress
import socket
import sys


class NotLoopbackError(OSError):
    """A test tried to reach another machine."""


def is_loopback(host):
    host = host.decode() if isinstance(host, bytes) else host
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host in (None, "localhost")


def check_event(event, arguments):
    if event in ("socket.connect", "socket.sendto", "socket.sendmsg"):
        if arguments[0].family not in (socket.AF_INET, socket.AF_INET6) or arguments[1] is None:
            return
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname", "socket.gethostbyaddr"):
        host = arguments[0]
    else:
        return
    if not is_loopback(host):
        raise NotLoopbackError(f"tests may reach loopback only, not {host}")


def refuse_other_hosts():
    sys.addaudithook(check_event)
