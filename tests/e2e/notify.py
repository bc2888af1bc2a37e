"""Stands where systemd does, on the socket that a service sends its notifications to."""

import select
import socket

from harness import PATIENCE


class NotifySocket(socket.socket):
    def __init__(self, folder, env, watchdog_seconds=None):
        super().__init__(socket.AF_UNIX, socket.SOCK_DGRAM)
        env["NOTIFY_SOCKET"] = str(folder / "notify")
        if watchdog_seconds:
            env["WATCHDOG_USEC"] = str(round(watchdog_seconds * 1e6))
        self.bind(env["NOTIFY_SOCKET"])
        self.settimeout(PATIENCE)

    def drop_unread(self):
        while select.select([self], [], [], 0)[0]:
            self.recv(4096)

    def wait_for(self, start):
        """Returns the messages up to and including the first that starts so."""
        messages = []
        while not messages or not messages[-1].startswith(start):
            assert len(messages) < 1000, f"no {start} among {set(messages)}"
            messages.append(self.recv(4096).decode())
        return messages
