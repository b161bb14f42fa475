"""The steps that add the projectors of a spreadsheet."""

from collections.abc import Mapping
from typing import Any

from homeassistant.components.file_upload import process_uploaded_file
from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_HOST, CONF_PASSWORD, CONF_PORT, CONF_USERNAME
from homeassistant.helpers.selector import (
    FileSelector,
    FileSelectorConfig,
    TextSelector,
    TextSelectorConfig,
)
import voluptuous as vol

from ..projector.address import format_address
from ..projector.detect import detect
from ..projector.errors import ProjectorError
from ..projector.lists.model import MAX_BYTES, ListError, ProjectorList, Row
from ..projector.lists.reader import read_list
from ..target import make_target
from . import forms
from .base import Connection
from .batch import KNOWN, BatchFlow
from .words import PHRASES, async_by_reason, async_texts

CONF_FILE = "file"
CONF_TEXT = "text"
CAUSES = "selector.list_cause.options"

LIST_FORM = vol.Schema(
    {
        vol.Optional(CONF_FILE): FileSelector(FileSelectorConfig(accept=".csv,.tsv,.txt,.xlsx")),
        vol.Optional(CONF_TEXT): TextSelector(TextSelectorConfig(multiline=True)),
        vol.Optional(CONF_PASSWORD): forms.PASSWORD,
        **forms.ESSENTIAL_ONLY,
    }
)


class ListSteps(BatchFlow):
    """list → importing → a report."""

    _list = ProjectorList((), ())
    _list_answers: Mapping[str, Any] = {}
    # The path of what there is to say about a row that was added or known, and one that failed.
    _row_notes: dict[Row, str]
    _row_failures: dict[Row, str]

    async def async_step_list(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for a file, or for pasted rows."""
        errors, detail = {}, ""
        if user_input is not None:
            file, text = user_input.get(CONF_FILE), user_input.get(CONF_TEXT, "")
            if bool(file) == bool(text.strip()):
                errors["base"] = "list_twice" if file else "no_list"
            else:
                try:
                    self._list = await self.hass.async_add_executor_job(self._read, file, text)
                except ListError as err:
                    texts = await async_texts(self.hass)
                    place = f"{texts[f'{PHRASES}.row']} {err.place}: " if err.place else ""
                    errors["base"], detail = "invalid_list", place + texts[f"{CAUSES}.{err.cause}"]
                except FileNotFoundError:
                    errors["base"] = "no_list"
                else:
                    self._list_answers = user_input
                    return await self.async_step_importing()
        # An upload is gone once it has been read.
        kept = {key: value for key, value in (user_input or {}).items() if key != CONF_FILE}
        return self.async_show_form(
            step_id="list",
            data_schema=self.add_suggested_values_to_schema(LIST_FORM, kept),
            errors=errors,
            description_placeholders={"detail": detail},
        )

    async def async_step_importing(self, _input: object = None) -> ConfigFlowResult:
        """Connect to each row's projector."""
        count = str(len(self._list.rows))
        return self._wait_for(self._import, "importing", "imported", count=count)

    async def async_step_imported(self, _input: object = None) -> ConfigFlowResult:
        """Say what became of the rows."""
        row = (await async_texts(self.hass))[f"{PHRASES}.row"]
        problems, notes, failures = self._list.problems, self._row_notes, self._row_failures
        lines = [(f"{row} {each.place}", f"{CAUSES}.{each.cause}") for each in problems]
        for paths in (failures, notes):
            lines += [
                (f"{row} {each.place} ({_label(each)})", paths[each])
                for each in self._list.rows
                if paths.get(each, KNOWN) != KNOWN
            ]
        return self.async_abort(
            reason="imported",
            description_placeholders={
                "added": str(self._added),
                "known": str(sum(path == KNOWN for path in notes.values())),
                "failed": str(len(problems) + len(failures)),
                "details": await async_by_reason(self.hass, lines),
            },
        )

    def _read(self, file: str | None, text: str) -> ProjectorList:
        source: bytes | str = text
        if file:
            try:
                with process_uploaded_file(self.hass, file) as path, path.open("rb") as opened:
                    source = opened.read(MAX_BYTES + 1)
            except ValueError as err:
                raise FileNotFoundError from err
        return read_list(source, self.hass.config.language)

    async def _import(self) -> None:
        answers, rows = self._list_answers, self._list.rows
        self._row_notes, self._row_failures = {}, {}
        connections: dict[Row, Connection] = {}

        async def connect(row: Row) -> None:
            if await self._hub.directory.entry_at(row.host, row.port):
                self._row_notes[row] = KNOWN
                return
            password = row.password or answers.get(CONF_PASSWORD) or None
            data = {CONF_HOST: row.host, CONF_PORT: row.port}
            data |= {CONF_PASSWORD: password, CONF_USERNAME: row.username}
            try:
                found = await detect(make_target(self.hass, data), row.protocol)
            except ProjectorError as err:
                self._row_failures[row] = f"config.error.{forms.error_key(err, password=password)}"
            else:
                options = forms.options_of(answers)
                connections[row] = Connection(found, name=row.name, area=row.area, options=options)

        await self._for_each(rows, connect)
        self._row_notes |= await self._add_all(
            {r: connections[r] for r in rows if r in connections}
        )


def _label(row: Row) -> str:
    return ", ".join(filter(None, (row.name, format_address(row.host, row.port))))
