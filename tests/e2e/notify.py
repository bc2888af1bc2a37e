"""Stands where systemd does, on the socket that a service sends its notifications to."""

import socket
from queue import SimpleQueue
from threading import Thread

from harness import PATIENCE


class NotifySocket:
    """Like systemd, it reads all the time: ten unread messages would hold the sender up."""

    def __init__(self, folder, env, watchdog_seconds=None):
        env["NOTIFY_SOCKET"] = str(folder / "notify")
        if watchdog_seconds:
            env["WATCHDOG_USEC"] = str(round(watchdog_seconds * 1e6))
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self._socket.bind(env["NOTIFY_SOCKET"])
        self._unread = SimpleQueue()
        self._reader = Thread(target=self._read)

    def __enter__(self):
        self._reader.start()
        return self

    def __exit__(self, *_):
        self._socket.shutdown(socket.SHUT_RD)
        self._reader.join()
        self._socket.close()

    def _read(self):
        while message := self._socket.recv(4096):
            self._unread.put(message.decode())

    def drop_unread(self):
        """Drops all that was sent before now, which ends at a message of our own."""
        self._socket.sendto(b"MARK", self._socket.getsockname())
        self.wait_for("MARK")

    def wait_for(self, start):
        """Returns the messages up to and including the first that starts so."""
        messages = []
        while not messages or not messages[-1].startswith(start):
            assert len(messages) < 1000, f"no {start} among {set(messages)}"
            messages.append(self._unread.get(timeout=PATIENCE))
        return messages
