"""One HTTP request to a daemon."""

from contextlib import closing
from http.client import HTTPConnection

from harness import PATIENCE

UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13",
           "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA=="}


def fetch(port, target, headers=None, host="127.0.0.1", method="GET", body=None):
    """Returns the response, with its bytes as `body`."""
    with closing(HTTPConnection(host, port, timeout=PATIENCE)) as connection:
        connection.request(method, target, body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
        return response
