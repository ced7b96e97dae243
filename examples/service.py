"""A task board as a web service: two worker processes, one history file, ETags and undo.

    pip install fastapi uvicorn
    python examples/service.py      # then open http://127.0.0.1:8000/docs

The environment variables BOARD_FILE, BOARD_PORT and BOARD_TIMEOUT choose the history file, the
port, and how many seconds a write waits for the file.

There is no authentication. The header X-User stands in for it, so any client can claim any name.
Replace `current_user` before you let others reach the service.
"""

import os
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from itertools import islice
from typing import Annotated, Self
from uuid import uuid4

import uvicorn
from fastapi import Depends, FastAPI, Header, HTTPException, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel, Field

from persist import History, HistoryLockedError, MergeConflict, Revision, Store, register_record

Line = Annotated[str, Field(min_length=1, max_length=200)]


# The store freezes lists and dicts. `register_record` teaches a model to serialise the frozen
# ones, before the routes below take a copy of its serializer.
@register_record
class Card(BaseModel, extra="forbid"):
    title: Line
    done: bool
    tags: list[Line]


@register_record
class Board(BaseModel):
    cards: dict[str, Card]


class Change(BaseModel):
    """A revision as clients see it. If it is an undo, `undoes` is the change that it took back."""

    id: int
    label: str
    time: datetime
    author: str
    undoes: int | None

    @classmethod
    def of(cls, revision: Revision[Board]) -> Self:
        return cls(
            id=revision.id,
            label=revision.label,
            time=datetime.fromtimestamp(revision.time, UTC),
            author=revision.meta["author"],
            undoes=revision.meta.get("undoes"),
        )


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[dict[str, Store[Board]]]:
    """Open a store in each worker. If there is no file yet, the first to get here creates it."""
    path = os.environ.get("BOARD_FILE", "board.history")
    timeout = float(os.environ.get("BOARD_TIMEOUT", "5"))
    empty = Board(cards={})
    with Store.open(path, empty, types=[Board, Card], shared=True, timeout=timeout) as store:
        yield {"store": store}


app = FastAPI(title="Task board", description="X-User is not authenticated.", lifespan=lifespan)


def current_store(request: Request) -> Store[Board]:
    store: Store[Board] = request.state.store
    return store


def current_user(x_user: Annotated[str, Header(min_length=1, max_length=50)]) -> str:
    """Believe the client. A real service checks a session or a token here."""
    return x_user


BoardStore = Annotated[Store[Board], Depends(current_store)]
User = Annotated[str, Depends(current_user)]
ETags = Annotated[list[str] | None, Header()]


def etag_of(revision: Revision[Board]) -> str:
    """Name a version of the whole board. The time tells it from one in a file that was replaced."""
    return f'"{revision.id}-{revision.time:.6f}"'


def is_listed(etag: str, header: list[str]) -> bool:
    return any(tag.strip() in (etag, "*") for line in header for tag in line.split(","))


def check_if_match(head: Revision[Board], if_match: list[str] | None) -> None:
    if if_match and not is_listed(etag_of(head), if_match):
        raise HTTPException(412, "The board has changed. Read it again.")


def check_if_none_match(head: Revision[Board], if_none_match: list[str] | None) -> None:
    etag = etag_of(head)
    if if_none_match and (is_listed(etag, if_none_match) or is_listed(f"W/{etag}", if_none_match)):
        raise HTTPException(304, headers={"ETag": etag})


def find_card(board: Board, id: str) -> Card:
    if id not in board.cards:
        raise HTTPException(404, "There is no such card.")
    return board.cards[id]


# Reading. A history is immutable, so the body and the ETag that come from one belong together,
# whatever other threads commit meanwhile. The routes are not `async`, as a store may wait for the
# file. FastAPI runs them in threads.


def newest_history(store: BoardStore) -> History[Board]:
    store.refresh()  # read what the other worker has written
    return store.history


Newest = Annotated[History[Board], Depends(newest_history)]


@app.get("/cards")
def read_board(history: Newest, response: Response, if_none_match: ETags = None) -> Board:
    check_if_none_match(history.head, if_none_match)
    response.headers["ETag"] = etag_of(history.head)
    return history.state


@app.get("/cards/{id}")
def read_card(id: str, history: Newest, response: Response, if_none_match: ETags = None) -> Card:
    card = find_card(history.state, id)
    check_if_none_match(history.head, if_none_match)
    response.headers["ETag"] = etag_of(history.head)
    return card


@app.get("/changes")
def list_changes(
    history: Newest,
    response: Response,
    limit: Annotated[int, Query(ge=1, le=1000)] = 50,
    before: int | None = None,
    if_none_match: ETags = None,
) -> list[Change]:
    """List changes, newest first. For the next page, pass the last id as `before`."""
    check_if_none_match(history.head, if_none_match)
    response.headers["ETag"] = etag_of(history.head)
    # Revision 0 is the empty board, which nobody made.
    ids = (id for id in reversed(history.revisions) if id > 0 and (before is None or id < before))
    return [Change.of(history.revisions[id]) for id in islice(ids, limit)]


@app.get("/worker")
def read_worker() -> int:
    """Give the process id of the worker that answers."""
    return os.getpid()


# Writing. Inside `store.exclusive()` the store is up to date, and no other thread or worker can
# write. So nothing comes between the checks, the change, and reading the new ETag.


@app.post("/cards", status_code=201)
def add_card(
    card: Card, store: BoardStore, user: User, response: Response, if_match: ETags = None
) -> Card:
    id = uuid4().hex
    with store.exclusive():
        check_if_match(store.history.head, if_match)
        with store.typed_edit(f"add {card.title}", meta={"author": user}) as board:
            board.cards[id] = card
        response.headers["ETag"] = etag_of(store.history.head)
    response.headers["Location"] = f"/cards/{id}"
    return card


@app.put("/cards/{id}")
def replace_card(
    id: str, card: Card, store: BoardStore, user: User, response: Response, if_match: ETags = None
) -> Card:
    with store.exclusive():
        old = find_card(store.state, id)
        check_if_match(store.history.head, if_match)
        if card != old:
            with store.typed_edit(f"edit {old.title}", meta={"author": user}) as board:
                board.cards[id] = card
        response.headers["ETag"] = etag_of(store.history.head)
    return card


@app.delete("/cards/{id}", status_code=204)
def delete_card(id: str, store: BoardStore, user: User, if_match: ETags = None) -> None:
    with store.exclusive():
        old = find_card(store.state, id)
        check_if_match(store.history.head, if_match)
        with store.typed_edit(f"delete {old.title}", meta={"author": user}) as board:
            del board.cards[id]


def changes_to_undo(history: History[Board], user: str) -> Iterator[Revision[Board]]:
    """Yield the user's changes that are not yet undone, newest first."""
    undone_from = history.head.id + 1
    for revision in reversed(history.revisions.values()):
        if revision.id < undone_from and revision.meta.get("author") == user:
            if "undoes" in revision.meta:  # this undo dealt with all back to that change
                undone_from = revision.meta["undoes"]
            else:
                yield revision


@app.post("/undo")
def undo_my_change(
    store: BoardStore, user: User, response: Response, if_match: ETags = None
) -> Change:
    """Take back the user's latest change, and keep what others did since. Repeat to go further."""
    with store.exclusive():
        history = store.history
        check_if_match(history.head, if_match)
        for change in changes_to_undo(history, user):
            # A history's `revert` writes nothing, so it shows what the store's would do.
            if history.revert(change.id).state == history.state:
                continue  # someone else has already taken this change back
            meta = {"author": user, "undoes": change.id}
            store.revert(change.id, label=f"undo {change.label}", meta=meta)
            response.headers["ETag"] = etag_of(store.history.head)
            return Change.of(store.history.head)
    raise HTTPException(404, "You have no change left to undo.")


# Errors. In each of these cases, nothing was written.


@app.exception_handler(MergeConflict)
def report_conflict(request: Request, error: MergeConflict) -> Response:
    paths = [conflict.path for conflict in error.conflicts]
    return JSONResponse({"detail": "Later work changed the same place.", "paths": paths}, 409)


@app.exception_handler(HistoryLockedError)
def report_busy_file(request: Request, error: HistoryLockedError) -> Response:
    return JSONResponse({"detail": "The board is busy. Try again."}, 503, {"Retry-After": "1"})


@app.exception_handler(RequestValidationError)
def report_invalid_input(request: Request, error: RequestValidationError) -> Response:
    """Answer as FastAPI does, but without echoing the input, which JSON may not hold (NaN)."""
    detail = [{key: one[key] for key in ("type", "loc", "msg")} for one in error.errors()]
    return JSONResponse({"detail": detail}, 422)


if __name__ == "__main__":
    uvicorn.run(
        "service:app",
        host="127.0.0.1",
        port=int(os.environ.get("BOARD_PORT", "8000")),
        workers=2,
        timeout_worker_healthcheck=60,  # on a busy machine, a worker can be slow to start
    )
