"""What the manual says that the reverbs, presets and scenes come to after each command.

A sound is a dictionary of the parameters that a preset holds, as the text protocol prints them.
"""

from dataclasses import dataclass, field, replace

SWITCHES = ("mix", "gain", "freeze", "bypass", "mute", "keep_dry", "spillover", "howl_guard")


MATRICES = "scalar delay elemental dense hadamard velvet allpass custom".split()


def nearest(limits, name, value):
    """A limit is a list: of the choices that it allows, or else of its ends, or of one value."""
    limit = limits.get(name)
    if limit is None:
        return value
    if name == "ffm":
        return min(limit, key=lambda to: (abs(MATRICES.index(to) - MATRICES.index(value)),
                                          MATRICES.index(to)))
    return sorted([limit[0], value, limit[-1]], key=float)[1]


@dataclass(frozen=True)
class Song:
    """All that `undo` brings back."""
    sound: dict
    preset: str
    place: int = 0
    has_recording: bool = False


@dataclass
class Reverb:
    song: Song
    switches: dict
    setlist: list
    earlier: Song | None = None
    is_being_edited: bool = False
    limits: dict = field(default_factory=dict)
    is_muted_by_panic: bool = False

    def allows(self, name, value):
        return nearest(self.limits, name, value) == value or self.is_panics_mute(name, value)

    def is_panics_mute(self, name, value):
        """Whether it stands against a lock, which `panic` alone may do."""
        return ((name, value) == ("mute", "1") and self.is_muted_by_panic
                and self.limits.get("mute") == ["0"])

    def limited(self, song):
        sound = {name: nearest(self.limits, name, value) for name, value in song.sound.items()}
        if song.sound["gate"] == "0" != sound["gate"]:
            sound["gate"] = self.limits["gate"][-1]
        return replace(song, sound=sound)

    def limit(self, limits):
        self.limits = limits
        self.song = self.limited(self.song)
        for name, value in self.switches.items():
            if not self.allows(name, value):
                self.switches[name] = nearest(limits, name, value)
        self.is_muted_by_panic &= self.allows("mute", "0")

    def set(self, name, value):
        if self.is_panics_mute(name, value):
            return
        value = nearest(self.limits, name, value)
        self.is_muted_by_panic &= name != "mute"
        if name in SWITCHES:
            self.switches[name] = value
        elif self.song.sound[name] != value:
            if not self.is_being_edited:
                self.earlier = self.song
            self.is_being_edited = True
            self.song = replace(self.song, sound=self.song.sound | {name: value})

    def load(self, song):
        song = self.limited(song)
        if song != self.song:
            self.earlier = self.song
        self.song, self.is_being_edited = song, False

    def place_of(self, preset, start):
        """That of its next entry from `start` on."""
        places = list(range(1, len(self.setlist) + 1))
        start = max(start - 1, 0) % max(len(places), 1)
        return next((place for place in places[start:] + places[:start]
                     if self.setlist[place - 1].casefold() == preset.casefold()), 0)

    def load_by_name(self, preset):
        self.load(replace(preset, place=self.place_of(preset.preset, self.song.place)))

    def as_recalled(self, song, switches, *_):
        return (self.limited(replace(song, place=self.place_of(song.preset, song.place))),
                {name: value if self.allows(name, value) else nearest(self.limits, name, value)
                 for name, value in switches.items()})

    def recall(self, song, switches, is_muted_by_panic):
        self.song, self.switches = self.as_recalled(song, switches)
        if "mute" not in self.limits:
            self.is_muted_by_panic = is_muted_by_panic
        else:
            self.is_muted_by_panic = self.is_panics_mute("mute", self.switches["mute"])

    def take_show(self, stored):
        self.is_muted_by_panic = stored.is_muted_by_panic
        self.song, self.switches = self.as_recalled(stored.song, stored.switches)
        self.song = replace(self.song, place=stored.song.place)
        self.restart()
        self.limit(self.limits)

    def step(self, count, library):
        names = self.setlist or library.names()
        place = self.song.place
        if not self.setlist and self.song.preset in names:
            place = names.index(self.song.preset) + 1
        index = place - 1 + count if place or count > 0 else count
        while not library.can_play(names[index % len(names)]):
            index += 1 if count > 0 else -1
        index %= len(names)
        self.load(replace(library.find(names[index]), place=index + 1 if self.setlist else 0))

    def rename(self, old, new):
        def renamed(song):
            is_it = song and song.preset.casefold() == old.casefold()
            return replace(song, preset=new) if is_it else song
        self.song, self.earlier = renamed(self.song), renamed(self.earlier)

    def insert_song(self, index, name):
        def moved(song):
            return song and replace(song, place=song.place + (song.place > index))
        self.setlist = self.setlist[:index] + [name] + self.setlist[index:]
        self.song, self.earlier = moved(self.song), moved(self.earlier)

    def restart(self):
        self.earlier, self.is_being_edited = None, False
        self.switches["freeze"] = "0"


@dataclass
class Library:
    """Each preset is a Song with no place, by its name in folded case."""
    factory: dict
    users: dict = field(default_factory=dict)

    def names(self):
        names = [presets[key].preset for presets in (self.factory, self.users)
                 for key in sorted(presets)]
        return sorted(names, key=lambda name: name == "open_microphones")

    def find(self, name):
        return (self.factory | self.users).get(name.casefold())

    def can_play(self, name):
        return self.find(name) is not None and self.find(name).sound["ffm"] != "custom"

    def store(self, name, song):
        """A preset that is replaced keeps its spelling, which this returns."""
        spelt = self.find(name).preset if self.find(name) else name
        self.users[name.casefold()] = replace(song, preset=spelt, place=0)
        return spelt


@dataclass
class Scene:
    """`parts` has a Song, the switches and `is_muted_by_panic` for each reverb's name."""
    name: str
    seconds: int
    parts: dict


@dataclass
class Scenes:
    items: list = field(default_factory=list)
    current: Scene | None = None
    passed: int = 0  # While there is no current scene, the one after this many is next.

    def find(self, name):
        return next((one for one in self.items if one.name.casefold() == name.casefold()), None)

    def count_passed(self):
        return self.items.index(self.current) + 1 if self.current else self.passed

    def neighbour(self, step):
        index = self.count_passed() - (0 if step > 0 else 2 if self.current else 1)
        return self.items[index] if 0 <= index < len(self.items) else None

    def save(self, name, seconds, parts):
        if not self.find(name):
            self.insert(self.count_passed(), Scene(name, 0, parts))
        self.current = self.find(name)
        self.current.parts = parts
        self.current.seconds = self.current.seconds if seconds is None else seconds

    def insert(self, index, scene):
        self.items.insert(index, scene)
        self.passed += index < self.passed

    def delete(self, scene):
        self.passed = self.count_passed() - (self.items.index(scene) < self.count_passed())
        self.items.remove(scene)
        self.current = None if scene is self.current else self.current

    def move(self, scene, place):
        if self.items.index(scene) + 1 != place:
            current = self.current
            self.delete(scene)
            self.insert(place - 1, scene)
            self.current = current
