"""Drive examples/service.py over HTTP, as its two real worker processes serve it."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from http.client import HTTPConnection  # which, unlike urllib, never uses a proxy
from importlib.util import find_spec
from pathlib import Path
from threading import Event
from typing import NamedTuple
from uuid import uuid4

import pytest

SCRIPT = Path(__file__).parents[2] / "examples" / "service.py"
PATIENCE = 120  # seconds; only a failing test waits this long


@pytest.fixture(scope="module", autouse=True)
def _packages():
    missing = [name for name in ("fastapi", "pydantic", "uvicorn") if find_spec(name) is None]
    if missing:
        stop = pytest.fail if os.environ.get("PERSIST_TEST_EXAMPLES") == "1" else pytest.skip
        stop(f"the service example needs {', '.join(missing)}")
    if os.name != "posix":
        pytest.skip("these tests stop the service through its process group")


def attempts(what):
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        yield
        time.sleep(0.01)
    pytest.fail(f"gave up waiting for {what}")


class Answer(NamedTuple):
    status: int
    body: object
    headers: object

    @property
    def etag(self):
        return self.headers["ETag"]


def exchange(connection, method, path, body=None, headers=()):
    data = body if body is None or isinstance(body, bytes) else json.dumps(body).encode()
    connection.request(method, path, data, {"Content-Type": "application/json", **dict(headers)})
    response = connection.getresponse()
    content = response.read()
    assert response.status != 500, content
    return Answer(response.status, json.loads(content) if content else None, response.headers)


class Client:
    """One user, whose every request goes to one chosen worker."""

    def __init__(self, port, worker, user):
        self.connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        self.worker = worker
        self.user = user
        self.last_used = None

    def close(self):
        self.connection.close()

    def send(self, method, path, body=None, **headers):
        # A connection stays with its worker, which closes it after five idle seconds.
        if self.last_used is None or time.monotonic() - self.last_used > 1:
            self.reconnect()
        self.last_used = time.monotonic()
        headers = {"x_user": self.user, **headers}
        sent = {key.replace("_", "-"): text for key, text in headers.items() if text is not None}
        return exchange(self.connection, method, path, body, sent)

    def reconnect(self):
        for _ in attempts(f"worker {self.worker}"):
            self.close()
            if exchange(self.connection, "GET", "/worker").body == self.worker:
                return

    def get(self, path, **headers):
        return self.send("GET", path, **headers)

    def add(self, title, **fields):
        answer = self.send("POST", "/cards", card_of(title, **fields))
        assert answer.status == 201, answer
        return answer.headers["Location"]

    def edit(self, card, **fields):
        answer = self.send("PUT", card, self.get(card).body | fields)
        assert answer.status == 200, answer

    def undo(self, **headers):
        return self.send("POST", "/undo", **headers)


class Service:
    def __init__(self, port, clients):
        self.port = port
        self._clients = clients
        workers = set()
        for _ in attempts("two workers"):
            with (
                closing(HTTPConnection("127.0.0.1", port, timeout=PATIENCE)) as connection,
                suppress(ConnectionRefusedError),
            ):
                workers.add(exchange(connection, "GET", "/worker").body)
            if len(workers) == 2:
                break
        self.workers = sorted(workers)

    def client(self, number, user=None):
        client = Client(self.port, self.workers[number % 2], user or uuid4().hex)
        return self._clients.enter_context(closing(client))


@contextmanager
def running(folder, timeout=PATIENCE, stop="SIGTERM"):
    """Run the script as a user does. The system picks the port, and the log names it."""
    log = folder / "log"
    settings = {
        "BOARD_FILE": str(folder / "board.history"),
        "BOARD_PORT": "0",
        "BOARD_TIMEOUT": str(timeout),
        "PYTHONWARNINGS": "error::UserWarning",  # such as those of pydantic's serializers
    }
    with log.open("wb") as output:
        process = subprocess.Popen(
            [sys.executable, SCRIPT],
            env=os.environ | settings,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        for _ in attempts("the service to start"):
            text = log.read_text()
            assert process.poll() is None, text
            assert "Traceback" not in text, text
            port = re.search(r"running on http://127\.0\.0\.1:(\d+) ", text)
            if port and text.count("startup complete") == 2:
                break
        with ExitStack() as clients:
            yield Service(int(port[1]), clients)
        process.send_signal(signal.Signals[stop])
        process.wait(PATIENCE)
    finally:
        with suppress(ProcessLookupError, PermissionError):  # all have ended
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        print(log.read_text()[-5000:])  # pytest shows it if the test fails
    assert "Traceback" not in log.read_text()


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    with running(tmp_path_factory.mktemp("service")) as service:
        yield service


@pytest.fixture
def ann(service):
    return service.client(0)


@pytest.fixture
def bob(service):
    return service.client(1)


def in_threads(work, clients):
    with ThreadPoolExecutor(len(clients)) as pool:
        return list(pool.map(work, clients))


def id_of(card):
    return card.removeprefix("/cards/")


def card_of(title, done=False, tags=()):
    return {"title": title, "done": done, "tags": list(tags)}


def test_each_worker_serves_what_the_other_wrote(ann, bob):
    assert ann.get("/worker").body != bob.get("/worker").body
    card = ann.add("Dig", tags=["ab"])
    assert bob.get(card).body == card_of("Dig", tags=["ab"])
    bob.edit(card, done=True)
    assert ann.get("/cards").body["cards"][id_of(card)] == card_of("Dig", True, ["ab"])
    assert ann.send("DELETE", card).status == 204
    assert id_of(card) not in bob.get("/cards").body["cards"]
    assert bob.get(card).status == 404
    assert bob.send("PUT", card, card_of("Dig")).status == 404
    assert bob.send("DELETE", card).status == 404


def test_a_read_is_304_until_something_changes(ann, bob):
    card = ann.add("Dig")
    for path in "/cards", card, "/changes":
        etag = ann.get(path).etag
        for header in etag, f"W/{etag}", f'"other", {etag}', "*":
            answer = bob.get(path, if_none_match=header)
            assert (answer.status, answer.body, answer.etag) == (304, None, etag)
        ann.edit(card, title=f"Dig {path}")
        answer = bob.get(path, if_none_match=etag)
        assert answer.status == 200
        assert answer.etag != etag
    assert bob.get("/cards/none", if_none_match="*").status == 404


def test_a_write_with_a_stale_etag_is_412(ann, bob):
    card = ann.add("Dig")
    stale = ann.get(card).etag
    bob.edit(card, done=True)
    for method, path, body, status in [
        ("POST", "/cards", card_of("Fill"), 201),
        ("PUT", card, card_of("Dig deep"), 200),
        ("DELETE", card, None, 204),
        ("POST", "/undo", None, 200),
    ]:
        etag = bob.get("/cards").etag
        for header in stale, f"W/{etag}", "nonsense", "":
            assert ann.send(method, path, body, if_match=header).status == 412
        assert bob.get("/cards").etag == etag
        assert ann.send(method, path, body, if_match=f"{stale}, {etag}").status == status
    assert ann.send("PUT", card, card_of("Any"), if_match="*").status == 200


def test_a_write_that_changes_nothing_is_no_change(ann, bob):
    card = ann.add("Dig", tags=["a"])
    before = bob.get(card)
    assert bob.send("PUT", card, before.body).etag == before.etag
    assert bob.undo().status == 404


@pytest.mark.parametrize(
    "body",
    [
        {},
        card_of(""),
        card_of("x" * 201),
        card_of("Dig", tags=[1]),
        card_of("Dig") | {"colour": "red"},
        card_of("\ud800"),
        card_of("Dig") | {"\ud800": 1},
        card_of(float("nan")),
        b"{",
    ],
    ids=range(9),
)
def test_invalid_input_is_422_and_changes_nothing(ann, body):
    card = ann.add("Dig")
    etag = ann.get("/cards").etag
    for method, path in ("POST", "/cards"), ("PUT", card):
        answer = ann.send(method, path, body)
        assert (answer.status, answer.body["detail"][0]["loc"][0]) == (422, "body")
    assert ann.get("/cards").etag == etag


def test_a_write_needs_a_user(ann):
    for user in None, "":
        answer = ann.send("POST", "/cards", card_of("Dig"), x_user=user)
        assert (answer.status, answer.body["detail"][0]["loc"]) == (422, ["header", "x-user"])
    assert ann.get("/cards", x_user=None).status == 200


def test_the_openapi_schema_describes_the_models(ann):
    schemas = ann.get("/openapi.json").body["components"]["schemas"]
    assert schemas["Card"]["properties"]["tags"]["type"] == "array"
    assert schemas["Board"]["properties"]["cards"]["additionalProperties"] == {
        "$ref": "#/components/schemas/Card"
    }


def test_changes_are_listed_newest_first_in_pages(ann, bob):
    card = ann.add("Dig")
    bob.edit(card, done=True)
    undo = bob.undo().body
    page = ann.get("/changes?limit=2").body
    changes = page + bob.get(f"/changes?limit=1&before={page[-1]['id']}").body
    assert [(one["label"], one["author"], one["undoes"]) for one in changes] == [
        ("undo edit Dig", bob.user, changes[1]["id"]),
        ("edit Dig", bob.user, None),
        ("add Dig", ann.user, None),
    ]
    assert changes[0] == undo
    assert ann.get("/changes?before=1").body == []
    assert ann.get("/changes?limit=0").status == 422


def test_undo_goes_back_through_my_changes_and_keeps_the_others(ann, bob):
    card = bob.add("Dig", tags=["a", "b"])
    ann.edit(card, title="Dig deep", tags=["a", "b", "ann"])
    bob.edit(card, done=True, tags=["bob", "a", "b", "ann"])
    first = ann.add("Fill")
    assert ann.send("DELETE", first).status == 204
    assert ann.undo().body["label"] == "undo delete Fill"
    assert bob.get(first).body == card_of("Fill")
    second = ann.add("Rake")
    assert ann.undo().body["label"] == "undo add Rake"
    assert ann.undo().body["label"] == "undo add Fill"
    assert bob.get(first).status == bob.get(second).status == 404
    answer = ann.undo()
    assert answer.etag == bob.get(card).etag
    assert bob.get(card).body == card_of("Dig", True, ["bob", "a", "b"])
    assert ann.undo().status == 404


def test_a_conflicting_undo_is_409_until_the_later_work_is_undone(ann, bob):
    card = ann.add("Dig")
    ann.edit(card, title="Dig deep", tags=["ann"])
    bob.edit(card, title="Dig deeper", tags=["bob"], done=True)
    etag = bob.get(card).etag
    answer = ann.undo()
    assert answer.status == 409
    assert sorted(answer.body["paths"]) == [
        ["cards", id_of(card), "tags"],
        ["cards", id_of(card), "title"],
    ]
    assert bob.get(card).etag == etag
    assert bob.undo().status == ann.undo().status == 200
    bob.edit(card, done=True)
    assert ann.undo().body["paths"] == [["cards", id_of(card)]]
    assert bob.undo().status == ann.undo().status == 200
    assert bob.get(card).status == 404


def test_undo_passes_over_what_another_user_took_back(ann, bob):
    older, card = ann.add("Rake"), ann.add("Dig")
    ann.edit(card, title="Dig deep")
    bob.edit(card, title="Dig")
    assert ann.undo().body["label"] == "undo add Dig"
    assert ann.undo().body["label"] == "undo add Rake"
    assert bob.get(older).status == bob.get(card).status == 404


def test_of_writers_with_one_etag_exactly_one_wins(service, ann):
    card = ann.add("Dig")
    clients = [service.client(number) for number in range(6)]
    for round in range(5):
        etag = ann.get(card).etag

        def write(client, title=f"Round {round}", etag=etag):
            return client.send("PUT", card, card_of(title, tags=[client.user]), if_match=etag)

        answers = in_threads(write, clients)
        assert sorted(answer.status for answer in answers) == [200] + [412] * 5
        assert ann.get(card).body == min(answers, key=lambda answer: answer.status).body


def test_concurrent_writers_lose_nothing_and_bodies_fit_their_etags(service, ann):
    start = ann.get("/cards")
    writers = [service.client(number) for number in range(6)]
    finished = Event()

    def write(client):
        return [client.send("POST", "/cards", card_of(f"{client.user} {n}")) for n in range(8)]

    def read(client):
        answers = [client.get("/cards")]
        while not finished.is_set() and len(answers) < 200:
            answers.append(client.get("/cards"))
        return answers

    with ThreadPoolExecutor(4) as pool:
        readers = [pool.submit(read, service.client(number)) for number in range(4)]
        try:
            writes = [answer for some in in_threads(write, writers) for answer in some]
        finally:
            finished.set()
    # Replay the writes on a plain dict, in the order that the listing gives.
    by_label = {f"add {answer.body['title']}": answer for answer in writes}
    cards = start.body["cards"]
    expected = {start.etag: cards}
    for change in reversed(ann.get("/changes?limit=48").body):
        answer = by_label.pop(change["label"])
        cards = expected[answer.etag] = cards | {id_of(answer.headers["Location"]): answer.body}
    assert len(expected) == 49
    assert ann.get("/cards").body["cards"] == cards
    for reader in readers:
        for answer in reader.result():
            assert answer.body["cards"] == expected[answer.etag]


def test_concurrent_undos_each_take_back_another_change(service, ann):
    cards = [ann.add(f"Card {number}") for number in range(6)]
    answers = in_threads(Client.undo, [service.client(number, ann.user) for number in range(8)])
    assert sorted(answer.status for answer in answers) == [200] * 6 + [404] * 2
    assert len({answer.body["undoes"] for answer in answers if answer.status == 200}) == 6
    assert [ann.get(card).status for card in cards] == [404] * 6


@pytest.mark.parametrize("stop", ["SIGTERM", "SIGKILL"])
def test_a_restart_keeps_the_board_its_etag_and_what_to_undo(tmp_path, stop):
    with running(tmp_path, stop=stop) as service:
        ann = service.client(0, "ann")
        card = ann.add("Dig", tags=["a"])
        ann.edit(card, title="Dig deep")
        ann.add("Fill")
        assert ann.undo().status == 200
        service.client(1).edit(card, done=True)
        board, changes = ann.get("/cards"), ann.get("/changes")
    with running(tmp_path) as service:
        ann = service.client(1, "ann")
        assert ann.get("/cards").body == board.body
        assert ann.get("/cards", if_none_match=board.etag).status == 304
        assert ann.get("/changes").body == changes.body
        assert ann.undo().body["label"] == "undo edit Dig"
        assert service.client(0).get(card).body == card_of("Dig", True, ["a"])


HOLD_THE_FILE = """
import sys
sys.path.insert(0, sys.argv[1])
from service import Board, Card, Store
with Store.open(sys.argv[2], types=[Board, Card], shared=True) as store, store.exclusive():
    print("held", flush=True)
    sys.stdin.read()
"""


def test_a_busy_file_is_503_for_writers_and_still_readable(tmp_path):
    command = [sys.executable, "-c", HOLD_THE_FILE, SCRIPT.parent, tmp_path / "board.history"]
    with running(tmp_path, timeout=0.2) as service:
        ann, bob = service.client(0), service.client(1)
        card = ann.add("Dig")
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
            try:
                assert holder.stdout.readline() == b"held\n"
                for answer in ann.undo(), bob.send("DELETE", card):
                    assert (answer.status, answer.headers["Retry-After"]) == (503, "1")
                assert bob.get(card).body == card_of("Dig")
            finally:
                holder.kill()
        assert bob.send("DELETE", card).status == 204
