"""Print the README's picture: `python examples/undo_tree.py > docs/images/undo-tree.svg`."""

from persist import Store

store = Store({"title": "Untitled", "shapes": []})
with store.edit("add a circle") as doc:
    doc["shapes"].append({"kind": "circle", "r": 5})
with store.edit("grow the circle") as doc:
    doc["shapes"][0]["r"] = 8
with store.edit("paint it red") as doc:
    doc["shapes"][0]["fill"] = "red"
store.tag("sun")

store.goto(1)
with store.edit("add a square") as doc:
    doc["shapes"].append({"kind": "square", "side": 2})
store.undo()
with store.edit("write a title") as doc:
    doc["title"] = "Sunset"
store.merge("sun", label="keep both")

print(store.history.to_svg())
