"""What the manual says that a reverb and the presets come to after each command, in plain Python.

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

    def load_by_name(self, preset):
        """The place is that of its next entry, or of this one if it is playing."""
        places = list(range(1, len(self.setlist) + 1))
        start = max(self.song.place - 1, 0)
        named = [place for place in places[start:] + places[:start]
                 if self.setlist[place - 1].casefold() == preset.preset.casefold()]
        self.load(replace(preset, place=named[0] if named else 0))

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
