"""The language server. It parses and grounds, and never solves."""

from __future__ import annotations

import asyncio
import os
import re
import sys
from collections.abc import Sequence

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path
from pygls.workspace import TextDocument

from ..core.runtime.switches import Switches
from ..version import __version__
from .diagnosis import findings_in
from .draft import Draft, Place
from .navigation import Meaning, completions, meaning_at

_PAUSE_SECONDS = 0.05  # after a change, so that a burst of keys is checked once
_TOKEN = re.compile(r"""\w+|"[^"]*"|'[^']*'|[-<>=!/.*]+|.?""")
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_COMPLETION_KINDS = {
    "keyword": types.CompletionItemKind.Keyword,
    "function": types.CompletionItemKind.Function,
    "param": types.CompletionItemKind.Constant,
    "let": types.CompletionItemKind.Value,
}
_SYMBOL_KINDS = {
    "param": types.SymbolKind.Constant,
    "var": types.SymbolKind.Variable,
    "let": types.SymbolKind.Field,
    "show": types.SymbolKind.String,
}


class _Document(TextDocument):
    @property
    def lines(self) -> Sequence[str]:
        """pygls would also end a line at a form feed or U+2028, which the protocol does not."""
        return _LINE.findall(self.source)


class _Server(LanguageServer):
    def __init__(self, switches: Switches) -> None:
        super().__init__("gmaxsat", __version__)
        self.switches = switches
        self.is_shut_down = False
        self._drafts: dict[str, tuple[str, Draft]] = {}
        self._due: dict[str, asyncio.TimerHandle] = {}

    def draft(self, uri: str) -> Draft:
        source = self.workspace.get_text_document(uri).source
        if uri not in self._drafts or self._drafts[uri][0] != source:
            self._drafts[uri] = (source, Draft(source, self.switches, to_fs_path(uri)))
        return self._drafts[uri][1]

    def check_soon(self, uri: str, seconds: float) -> None:
        self._cancel(uri)
        self._due[uri] = asyncio.get_running_loop().call_later(seconds, self._check, uri)

    def forget(self, uri: str) -> None:
        self._cancel(uri)
        self._drafts.pop(uri, None)
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def place(self, draft: Draft, position: types.Position) -> Place:
        """Editors count columns in units of UTF-16, unless they ask for others."""
        line, units = "".join(draft.lines[position.line : position.line + 1]), position.character
        column = 0
        while column < len(line) and units > 0:
            units, column = units - self.workspace.position_codec.client_num_units(line[column]), column + 1
        return position.line + 1, column + 1

    def span(self, draft: Draft, start: Place, end: Place | None = None) -> types.Range:
        """By default, of the token there."""
        token = _TOKEN.match(draft.lines[start[0] - 1], start[1] - 1)
        ends = (start, end or (start[0], token.end() + 1 if token else start[1]))
        units = self.workspace.position_codec.client_num_units
        return types.Range(
            *(types.Position(n - 1, units(draft.lines[n - 1][: column - 1])) for n, column in ends)
        )

    def _cancel(self, uri: str) -> None:
        if due := self._due.pop(uri, None):
            due.cancel()

    def _check(self, uri: str) -> None:
        draft, severities = (
            self.draft(uri),
            (types.DiagnosticSeverity.Warning, types.DiagnosticSeverity.Error),
        )
        found = [
            types.Diagnostic(self.span(draft, place), message, severities[is_error], source="gmaxsat")
            for place, message, is_error in findings_in(draft)
        ]
        version = self.workspace.get_text_document(uri).version
        self.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, found, version))


def serve(switches: Switches) -> int:
    """Returns the exit code, which the protocol wants to be 1 unless the editor asked for a shutdown."""
    server = _Server(switches)
    findings_in(Draft("var x: bool", switches))  # loads the parser before the first file comes
    for method, handler in {
        types.SHUTDOWN: _shut_down,
        types.TEXT_DOCUMENT_DID_OPEN: _opened,
        types.TEXT_DOCUMENT_DID_CHANGE: _changed,
        types.TEXT_DOCUMENT_DID_CLOSE: _closed,
        types.TEXT_DOCUMENT_HOVER: _hover,
        types.TEXT_DOCUMENT_DEFINITION: _definition,
        types.TEXT_DOCUMENT_COMPLETION: _completion,
        types.TEXT_DOCUMENT_DOCUMENT_SYMBOL: _outline,
    }.items():
        server.feature(method)(handler)  # type: ignore[type-var]
    server.start_io(stdout=os.fdopen(os.dup(sys.stdout.fileno()), "wb"))  # It closes what it is given.
    return 0 if server.is_shut_down else 1


def _shut_down(ls: _Server, given: None) -> None:
    ls.is_shut_down = True


def _opened(ls: _Server, given: types.DidOpenTextDocumentParams) -> None:
    ls.workspace.get_text_document(given.text_document.uri).__class__ = _Document
    ls.check_soon(given.text_document.uri, 0)


def _changed(ls: _Server, given: types.DidChangeTextDocumentParams) -> None:
    ls.check_soon(given.text_document.uri, _PAUSE_SECONDS)


def _closed(ls: _Server, given: types.DidCloseTextDocumentParams) -> None:
    ls.forget(given.text_document.uri)


def _hover(ls: _Server, given: types.HoverParams) -> types.Hover | None:
    draft = ls.draft(given.text_document.uri)
    meaning = meaning_at(draft, ls.place(draft, given.position))
    return types.Hover(_markdown(meaning)) if meaning else None


def _definition(ls: _Server, given: types.DefinitionParams) -> types.Location | None:
    draft = ls.draft(given.text_document.uri)
    meaning = meaning_at(draft, ls.place(draft, given.position))
    if meaning is None or meaning.at is None:
        return None
    home, uri = meaning.draft or draft, given.text_document.uri
    uri = uri if home is draft else from_fs_path(home.path or "") or uri
    return types.Location(uri, ls.span(home, (meaning.at.line, meaning.at.column)))


def _completion(ls: _Server, given: types.CompletionParams) -> list[types.CompletionItem]:
    draft, variable = ls.draft(given.text_document.uri), types.CompletionItemKind.Variable
    return [
        types.CompletionItem(
            word, kind=_COMPLETION_KINDS.get(kind, variable), documentation=_markdown(meaning)
        )
        for word, (kind, meaning) in completions(draft, ls.place(draft, given.position)).items()
    ]


def _outline(ls: _Server, given: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    draft, symbols = ls.draft(given.text_document.uri), []
    for part in filter(lambda part: part.keyword, draft.parts):
        start, name = draft.place(part.start), part.name
        kind = types.SymbolKind.Function if part.is_function else _SYMBOL_KINDS.get(part.keyword)
        symbols.append(
            types.DocumentSymbol(
                name.text if name else f"{part.keyword}@{start[0]}",
                kind or types.SymbolKind.Operator,
                ls.span(draft, start, draft.place(part.end)),
                ls.span(draft, (name.line, name.column) if name else start),
                part.keyword,
            )
        )
    return symbols


def _markdown(meaning: Meaning) -> types.MarkupContent:
    """The fence is longer than any in the user's text, which so stays text."""
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", meaning.code))])
    return types.MarkupContent(
        types.MarkupKind.Markdown, f"{fence}gmaxsat\n{meaning.code}\n{fence}\n{meaning.words}"
    )
