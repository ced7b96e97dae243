"""Edit a document, undo, branch, merge, reopen it, and print its undo tree."""

import tempfile
from pathlib import Path

from persist import COMPILED, Store, Text


def edit(path: Path) -> None:
    with Store.open(path, {"title": Text("Drawing"), "shapes": []}) as store:
        with store.edit("add a circle") as doc:
            doc["shapes"].append({"kind": "circle", "r": 5})
        with store.edit("grow the circle") as doc:
            doc["shapes"][0]["r"] = 8
        store.tag("grown")

        store.undo()  # the next edit starts a branch, and loses nothing
        with store.edit("add a square") as doc:
            doc["shapes"].insert(0, {"kind": "square", "side": 2})
        for letter in " two":
            with store.edit("type a title", coalesce="title") as doc:
                doc["title"] += letter
        store.merge("grown", label="keep both")


def show(path: Path) -> None:
    with Store.open(path) as store:
        print(f"Reopened {path.name} ({'compiled' if COMPILED else 'interpreted'} build):")
        print(store.state, end="\n\n")
        print(store.history.to_text(), end="\n\n")
        print("Since revision 1:")
        print(store.history.diff(1, store.history.head.id))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        edit(Path(folder, "drawing.history"))
        show(Path(folder, "drawing.history"))
