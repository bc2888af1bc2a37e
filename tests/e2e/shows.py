"""Show files to upload, and the requests that move them."""

import base64
import random

import yaml

from harness import wait_until
from web import fetch, post

ROUTE = "/server/show"


def recording(seed, channels=4, frames=7200):
    noise = random.Random(seed)
    return [base64.b64encode(noise.randbytes(2 * frames)).decode() for _ in range(channels)]


def show_file(scenes=(), presets=(), reverbs=None, recordings=None, **others):
    """`scenes` and `presets` are lists of maps, and `recordings` has the channels by name."""
    listed = [{"name": name, "recorded_reflections": channels}
              for name, channels in (recordings or {}).items()]
    show = {"kind": "show", "format": 3, "reverbs": reverbs or {"reverb": {}}, **others,
            "scenes": list(scenes), "presets": list(presets), "recordings": listed, "end": True}
    return yaml.dump(show, Dumper=yaml.CSafeDumper, sort_keys=False, allow_unicode=True).encode()


def numbered_show(number, count=3):
    """Every part of it tells its number."""
    sound = {"decay": 1 + number / 1000}
    return show_file([{"name": f"cue {number}.{n}", "reverbs": {"reverb": sound | {"size": 5 + n}}}
                      for n in range(count)],
                     [{"name": f"sound {number}.{n}", **sound} for n in range(count)]
                     + [{"name": "in all", **sound}], {"reverb": sound},
                     scene=f"cue {number}.1", midi={"reverb": [{"cc": number % 100, "to": "/mix"}]})


def download(daemon):
    def unless_refused_for_now():
        response = fetch(daemon.port, ROUTE)
        return response.status != 429 and response
    response = wait_until(unless_refused_for_now, what="a place for the download")
    assert response.status == 200, response.body
    return response.body


def upload(daemon, file, status=200):
    """Returns the answer's text."""
    response = post(daemon.port, ROUTE, file)
    assert response.status == status, response.body
    return response.body.decode()


def contents(file):
    return yaml.load(file, yaml.CSafeLoader)


def names(show, key):
    return [item["name"] for item in show[key]]
