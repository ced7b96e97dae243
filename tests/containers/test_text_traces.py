"""Recorded editing sessions, with every version kept."""

import pytest

from benchmarks.traces import read_trace
from persist import Text
from tests.containers.text_invariants import check_text


@pytest.mark.parametrize("name", ["automerge-paper", "rustcode", "sveltecomponent"])
def test_a_replay_keeps_every_version(test_data, name):
    model, end, patches = read_trace(test_data / "editing-traces" / f"{name}.json.gz")
    versions, samples = [Text(model)], {}
    for number, (position, deleted, inserted) in enumerate(patches, 1):
        versions.append(versions[-1].splice(position, position + deleted, inserted))
        model = model[:position] + inserted + model[position + deleted :]
        assert len(versions[-1]) == len(model)
        if number % (len(patches) // 150) == 0:
            samples[number] = model
    assert str(versions[-1]) == end
    assert len(samples) >= 150
    for number, model in samples.items():
        old, middle = versions[number], len(model) // 2
        assert old.insert(middle, "branch") == model[:middle] + "branch" + model[middle:]
        assert str(old) == model
        assert old.line_count == model.count("\n") + 1
        assert old.count("the") == model.count("the")
        check_text(old)
