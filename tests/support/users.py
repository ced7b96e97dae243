"""Users' objects that collide, count calls, raise or call back."""


class InjectedError(Exception):
    pass


class Fuse:
    """Counts calls of user code. Raises at call number `after`, and runs `callback` at each."""

    def __init__(self, after=None, callback=None):
        self.calls, self.after, self.callback = 0, after, callback

    def tick(self):
        self.calls += 1
        if self.calls == self.after:
            raise InjectedError
        if self.callback:
            callback, self.callback = self.callback, None
            try:
                callback()
            finally:
                self.callback = callback

    def iterate(self, items):
        for item in items:
            self.tick()
            yield item


class Key:
    """Compares as `value` does, hashes to `hashed`, and ticks `fuse` whenever it is asked."""

    def __init__(self, value, hashed=None, fuse=None):
        self.value, self.fuse = value, fuse or Fuse()
        self.hashed = hash(value) if hashed is None else hashed

    def __hash__(self):
        self.fuse.tick()
        return self.hashed

    def __eq__(self, other):
        self.fuse.tick()
        return isinstance(other, Key) and self.value == other.value

    def __lt__(self, other):
        self.fuse.tick()
        return self.value < other.value

    def __repr__(self):
        return f"Key({self.value!r}, {self.hashed})"


class Index:
    """An integer that is no `int`, as NumPy's are not."""

    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value
