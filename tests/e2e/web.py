"""One HTTP request to a daemon."""

from contextlib import closing
from http.client import HTTPConnection

from harness import PATIENCE_FOR_WORK, wait_until

UPGRADE = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13",
           "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA=="}


def fetch(port, target, headers=None, host="127.0.0.1", method="GET", body=None):
    """Returns the response, with its bytes as `body`."""
    with closing(HTTPConnection(host, port, timeout=PATIENCE_FOR_WORK)) as connection:
        connection.request(method, target, body, headers or {})
        response = connection.getresponse()
        response.body = response.read()
        return response


def post(port, target, body):
    """The same for an upload. Waits for the rate limit or for a place, if it must."""
    def unless_refused_for_now():
        response = fetch(port, target, method="POST", body=body)
        return response.status != 429 and response
    return wait_until(unless_refused_for_now, what="a place for the upload")
