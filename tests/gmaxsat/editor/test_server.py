"""pygls's own client drives `gmaxsat lsp`."""

import asyncio
import json
import random
import re

import pytest
from lsprotocol import types
from pygls.lsp.client import LanguageClient

from gmaxsat.core.runtime.switches import Switches
from gmaxsat.editor import glossary
from gmaxsat.editor.diagnosis import findings_in
from gmaxsat.editor.draft import Draft
from gmaxsat.editor.navigation import completions, meaning_at
from gmaxsat.modelers.model.operations import FUNCTIONS
from tests.fuzzing import MODELS, WORDS, mutated
from tests.support import COMMAND, EXAMPLES, ROOT

URI = "file:///a%20folder/model.dsl"
MODEL = """\
param staff
# Who works when
var duty[staff, 0..6]: ["early", "late"]
var boss: ["😀", "Ann"] soft: boss == "Anne"
let is_late(n, d) = duty[n, d] == "late"
hard cover[d in 0..6]: count(is_late(n, d) for n in staf) >= 1
soft rest[n in staff]: is_late(n)
minimize broken: (1 +
show hard_days = [1, 2][5]
"""


async def edit():
    client, published = LanguageClient("test", "1"), asyncio.Queue()
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda given: published.put_nowait(given))
    await client.start_io(*COMMAND, "lsp", "--stdio")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    client.initialized(types.InitializedParams())
    document, at = types.TextDocumentIdentifier(URI), types.Position

    async def diagnostics():
        found = (await published.get()).diagnostics
        return [(x.range.start.line, x.range.start.character, x.severity, x.message) for x in found]

    async def hover(*place):
        return (
            await client.text_document_hover_async(types.HoverParams(document, at(*place)))
        ).contents.value

    async def definition(*place):
        found = await client.text_document_definition_async(types.DefinitionParams(document, at(*place)))
        return found.range.start.line, found.range.start.character, found.range.end.character

    item = types.TextDocumentItem(URI, "gmaxsat", 1, MODEL.replace("\n", "\r\n"))
    client.text_document_did_open(types.DidOpenTextDocumentParams(item))
    found = await diagnostics()
    assert [x[:3] for x in found] == [(3, 35, 2), (5, 52, 1), (6, 23, 1), (7, 21, 1), (8, 17, 1)]
    for (*_, message), words in zip(found, ("'Ann'", "'staff'", "2 arguments", "a value", "out of range")):
        assert words.strip("'") in message
    assert "# Who works when\nvar duty[staff, 0..6]" in await hover(4, 22)
    assert "How many of them hold" in await hover(5, 25)
    assert await definition(5, 30) == (4, 4, 11)
    assert await definition(5, 37) == (5, 47, 48)
    offered = await client.text_document_completion_async(types.CompletionParams(document, at(5, 54)))
    labels = {item.label for item in offered}
    assert {"staff", "duty", "is_late", "n", "d", "all_different", "soft"} <= labels and "cover" not in labels
    outline = await client.text_document_document_symbol_async(types.DocumentSymbolParams(document))
    assert " ".join(x.name for x in outline) == "staff duty boss soft@4 is_late cover rest broken hard_days"

    change = types.TextDocumentContentChangePartial(types.Range(at(5, 56), at(5, 56)), "f")
    client.text_document_did_change(
        types.DidChangeTextDocumentParams(types.VersionedTextDocumentIdentifier(2, URI), [change])
    )
    assert [x[0] for x in await diagnostics()] == [3, 6, 7, 8]
    client.text_document_did_close(types.DidCloseTextDocumentParams(document))
    assert await diagnostics() == []
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    assert client._server.returncode == 0


def test_every_feature_through_a_client():
    asyncio.run(asyncio.wait_for(edit(), 60))


def messages(text):
    return [(finding.place[0], finding.message) for finding in findings_in(Draft(text, Switches()))]


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.dsl")), ids=lambda path: path.stem)
def test_the_examples_are_clean_without_their_data(path):
    assert messages(path.read_text("utf-8")) == []


def test_a_slip_is_reported_once_and_a_large_model_does_not_hide_the_next():
    assert [line for line, _ in messages("let f(a = 1\nvar x: 0..f(2)\nhard: x > f(1)\nhard: y")] == [1, 4]
    (large, later) = messages("var x[1..99999, 1..99999]: bool\nhard: x[1, 1]\nhard: z")
    assert (large[0], "too large" in large[1], later[0]) == (1, True, 3)
    assert [
        line for line, _ in messages("let n = sum(i * j for i in 1..2000 for j in 1..2000)\nhard: z")
    ] == [2]


def test_damaged_models_never_stop_the_server(seeds):
    for seed in seeds(150):
        rng = random.Random(seed)
        draft = Draft(mutated(rng, rng.choice(MODELS), WORDS), Switches({"max_ground_size": 20_000}))
        assert all(1 <= finding.place[0] <= len(draft.lines) for finding in findings_in(draft))
        place = draft.place(rng.randint(0, len(draft.text)))
        meaning_at(draft, place), completions(draft, place)


def test_the_editor_knows_every_function():
    grammar = json.loads((ROOT / "editors/gmaxsat.tmLanguage.json").read_text())
    assert glossary.FUNCTIONS.keys() == FUNCTIONS.keys()
    assert all(re.match(grammar["patterns"][-1]["match"], f"{name}(x)") for name in FUNCTIONS)


async def edit_after_odd_line_ends(shuts_down):
    client, published = LanguageClient("test", "1"), asyncio.Queue()
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda given: published.put_nowait(given))
    await client.start_io(*COMMAND, "lsp")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    text = '# one\fline\u2028still\x85\rvar x: ["😀", "a"]\r\nhard: "😀" == y\n'
    client.text_document_did_open(
        types.DidOpenTextDocumentParams(types.TextDocumentItem(URI, "gmaxsat", 1, text))
    )
    (fault,) = (await published.get()).diagnostics
    change = types.TextDocumentContentChangePartial(fault.range, "x")
    document = types.VersionedTextDocumentIdentifier(2, URI)
    client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
    assert (fault.range.start, list((await published.get()).diagnostics)) == (types.Position(2, 14), [])
    if shuts_down:
        await client.shutdown_async(None)
    client.exit(None)
    code = await client._server.wait()
    await client.stop()
    return code


@pytest.mark.parametrize("shuts_down, code", [(True, 0), (False, 1)])
def test_lines_and_the_exit_code_are_the_protocols(shuts_down, code):
    assert asyncio.run(asyncio.wait_for(edit_after_odd_line_ends(shuts_down), 60)) == code


def test_a_draft_knows_the_files_that_it_includes(folder):
    folder("rules.dsl", "# The level.\nvar level: 0..9\nhard: level > floor(1.5)\n")
    text = 'param include = 1\ninclude "rules.dsl"\nassert: include > 0\nvar idle: bool\nminimize: level + include\n'
    draft = Draft(text, Switches(), "main.dsl")
    assert findings_in(draft) == [((4, 5), "no rule uses 'idle'", False)]
    meaning = meaning_at(draft, (5, 12))
    assert (meaning.draft.path, meaning.at.line, meaning.code) == (
        "rules.dsl",
        2,
        "# The level.\nvar level: 0..9",
    )
    assert "level" in completions(draft, (5, 11))
    folder("rules.dsl", "hard: levl\nvar level: 0..9\n")
    ((place, message, _),) = findings_in(Draft(text, Switches(), "main.dsl"))
    assert place == (2, 1) and message.startswith("line 1 of rules.dsl: there is no 'levl'")
