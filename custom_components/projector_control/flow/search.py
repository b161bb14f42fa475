"""The steps that search or scan, and add any number of projectors in one pass."""

from dataclasses import replace
from functools import partial
from ipaddress import IPv4Network
from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_PASSWORD
from homeassistant.helpers.selector import (
    BooleanSelector,
    TextSelector,
)
import voluptuous as vol

from ..discovery.candidate import Candidate
from ..passwords import Login, login_of
from ..projector.address import as_ip
from ..projector.beacons.scan import MAX_ADDRESSES, InvalidSubnet, SubnetTooLarge, parse_subnet
from ..projector.errors import ProjectorError
from . import forms
from .base import Connection, connect
from .batch import BatchFlow
from .forms import CONF_PROJECTORS
from .words import async_by_reason

CONF_SCAN = "scan"
CONF_SUBNET = "subnet"


class SearchSteps(BatchFlow):
    """search or scan → choose → adding → the entry, a report, or `retry` for those that failed."""

    def __init__(self) -> None:
        """Start with nothing found."""
        # By address.
        self._found: dict[str, Candidate] = {}
        self._subnet: IPv4Network | None = None
        self._chosen: list[Candidate] = []
        self._typed: Login = (None, None)
        self._options: dict[str, Any] = {}
        # The only one chosen, which becomes this flow's own entry.
        self._single: Connection | None = None
        # The paths of what there is to say about those added and those not.
        self._notes: dict[Candidate, str] = {}
        self._failures: dict[Candidate, str] = {}

    async def async_step_search(self, _input: object = None) -> ConfigFlowResult:
        """Search by every method."""
        return self._wait_for(self._search, "search", "found")

    async def async_step_scan(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask which subnet to scan."""
        errors = {}
        if user_input is not None:
            try:
                self._subnet = parse_subnet(user_input[CONF_SUBNET])
            except InvalidSubnet as err:
                too_large = isinstance(err, SubnetTooLarge)
                errors["base"] = "subnet_too_large" if too_large else "invalid_subnet"
            else:
                return await self.async_step_scanning()
        subnet = self._subnet or await self._hub.own_subnet()
        return self.async_show_form(
            step_id="scan",
            data_schema=self.add_suggested_values_to_schema(
                vol.Schema({vol.Required(CONF_SUBNET): TextSelector()}),
                user_input or {CONF_SUBNET: str(subnet or "")},
            ),
            errors=errors,
            description_placeholders={"limit": str(MAX_ADDRESSES)},
        )

    async def async_step_scanning(self, _input: object = None) -> ConfigFlowResult:
        """Scan the subnet."""
        assert self._subnet
        work = partial(self._scan, self._subnet)
        return self._wait_for(work, "scanning", "found", subnet=str(self._subnet))

    async def async_step_found(self, _input: object = None) -> ConfigFlowResult:
        """Show what was found, or what else there is to try."""
        if self._found:
            return await self.async_step_choose()
        return await self.async_step_nothing_found()

    async def async_step_nothing_found(self, _input: object = None) -> ConfigFlowResult:
        """Offer the other ways."""
        return self.async_show_menu(
            step_id="nothing_found", menu_options=["scan", "search", "network"]
        )

    async def async_step_choose(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask which projectors to add, and with what password."""
        errors = {}
        if user_input is not None:
            if user_input.get(CONF_SCAN):
                return await self.async_step_scan()
            if user_input[CONF_PROJECTORS]:
                self._options = forms.options_of(user_input)
                return await self._start_adding(user_input)
            errors["base"] = "nothing_chosen"
        found = sorted(self._found.values(), key=_by_address)
        wanted = [c for c in found if not self._hub.directory.is_ignored(c)]
        locked = [c for c in found if c.wants_password]
        return self.async_show_form(
            step_id="choose",
            data_schema=_choice_form(found, wanted).extend(
                {**forms.ESSENTIAL_ONLY, vol.Optional(CONF_SCAN): BooleanSelector()}
            ),
            errors=errors,
            description_placeholders={"count": str(len(found)), "locked": str(len(locked))},
        )

    async def async_step_adding(self, _input: object = None) -> ConfigFlowResult:
        """Connect to each chosen projector."""
        return self._wait_for(self._add_chosen, "adding", "report")

    async def async_step_report(self, _input: object = None) -> ConfigFlowResult:
        """Finish, unless some have failed."""
        if self._single:
            return await self._add(self._single)
        if not self._failures:
            return self.async_abort(reason="added", description_placeholders=await self._report())
        failed = sorted(self._failures, key=_by_address)
        return self.async_show_form(
            step_id="retry",
            data_schema=_choice_form(failed, failed),
            description_placeholders=await self._report(),
        )

    async def async_step_retry(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Try those that failed again, or with none chosen, leave them."""
        if user_input is None:
            return await self.async_step_report()
        if user_input[CONF_PROJECTORS]:
            return await self._start_adding(user_input)
        return self.async_abort(reason="added", description_placeholders=await self._report())

    async def _search(self) -> None:
        self._keep(await self._hub.search(self._progress))

    async def _scan(self, subnet: IPv4Network) -> None:
        self._keep(await self._hub.scan(subnet, self._progress))

    def _keep(self, candidates: list[Candidate]) -> None:
        self._found |= {candidate.address: candidate for candidate in candidates}

    async def _start_adding(self, answers: dict[str, Any]) -> ConfigFlowResult:
        self._chosen = [self._found[address] for address in dict.fromkeys(answers[CONF_PROJECTORS])]
        self._typed = login_of(answers)
        return await self.async_step_adding()

    async def _add_chosen(self) -> None:
        alone = len(self._chosen) == 1 and len(self._failures) <= 1 and not self._added
        connections: dict[Candidate, Connection] = {}

        async def log_in(candidate: Candidate) -> None:
            # One from a built-in integration has its own password, until that has failed.
            has_failed = self._failures.pop(candidate, None)
            username, password = (
                (None, None) if candidate.password and not has_failed else self._typed
            )
            try:
                connection = await connect(self.hass, candidate, password, username)
            except ProjectorError as err:
                key = forms.error_key(err, password=password)
                self._failures[candidate] = f"config.error.{key}"
            else:
                connections[candidate] = replace(connection, options=self._options)

        await self._for_each(self._chosen, log_in)
        if alone:
            self._single = next(iter(connections.values()), None)
        else:
            self._notes |= await self._add_all(connections)

    async def _report(self) -> dict[str, str]:
        """Say what happened, with each reason once under the projectors that it applies to."""
        rows = [
            (_label(candidate), paths[candidate])
            for paths in (self._failures, self._notes)
            for candidate in sorted(paths, key=_by_address)
        ]
        return {
            "added": str(self._added),
            "failed": str(len(self._failures)),
            "details": await async_by_reason(self.hass, rows),
        }


def _choice_form(candidates: list[Candidate], ticked: list[Candidate]) -> vol.Schema:
    projectors = forms.ticks(
        {c.address: _label(c) for c in candidates}, [c.address for c in ticked]
    )
    return vol.Schema({**projectors, vol.Optional(CONF_PASSWORD): forms.PASSWORD, **forms.USERNAME})


def _label(candidate: Candidate) -> str:
    if candidate.name == candidate.host:
        return candidate.address
    return f"{candidate.name} ({candidate.address})"


def _by_address(candidate: Candidate) -> tuple[bytes, str]:
    address = as_ip(candidate.host)
    return (address.packed.rjust(16, b"\0") if address else b"", candidate.address)
