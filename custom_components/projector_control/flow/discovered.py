"""The steps of a projector that was found without being asked for."""

from typing import Any

from homeassistant.config_entries import ConfigFlowResult
from homeassistant.const import CONF_HOST, CONF_NAME, CONF_PASSWORD
from homeassistant.core import callback
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
import voluptuous as vol

from ..discovery.candidate import Candidate
from ..discovery.directory import ignored_data
from ..discovery.offers import ALREADY_CONFIGURED, NO_PROJECTOR, TOO_MANY
from ..passwords import login_of
from ..projector.errors import BadPassword, ProjectorError
from ..projector.model import Identity, decode_text, parse_mac
from ..projector.registry import DRIVERS
from . import forms
from .base import BaseFlow, connect

OPTIONAL_PASSWORD_FORM = vol.Schema({vol.Optional(CONF_PASSWORD): forms.PASSWORD})


class DiscoveredSteps(BaseFlow):
    """Beacons, zeroconf, DHCP, and entries of the built-in integrations."""

    _candidate: Candidate

    async def async_step_integration_discovery(self, discovery_info: Any) -> ConfigFlowResult:
        """Offer a `Candidate` that discovery has already looked at."""
        candidate = self._candidate = discovery_info
        if reason := self._hub.offers.clash(candidate):
            return self.async_abort(reason=reason)
        await self.async_set_unique_id(candidate.offer_id)
        self._abort_if_unique_id_configured()
        self._hub.offers.open[self.flow_id] = candidate
        self.context["title_placeholders"] = {
            CONF_NAME: candidate.name,
            CONF_HOST: candidate.address,
        }
        return self._ask()

    async def async_step_zeroconf(self, discovery_info: ZeroconfServiceInfo) -> ConfigFlowResult:
        """Offer what announces `_pjlink._tcp`, if a projector answers there."""
        offers = self._hub.offers
        if not offers.spend():
            return self.async_abort(reason=TOO_MANY)
        address = next(
            (address for address in discovery_info.ip_addresses if address.version == 4),
            discovery_info.ip_address,
        )
        if not await self._hub.is_near(str(address)):
            return self.async_abort(reason=NO_PROJECTOR)  # A record can name any address.
        name = decode_text(discovery_info.name.removesuffix(f".{discovery_info.type}").encode())
        await self._hub.directory.refresh(only_new=True)
        self._hub.finder.built_in()
        candidate = self._hub.finder.note(str(address), discovery_info.port, Identity(name=name))
        if reason := await offers.objection(candidate):
            return self.async_abort(reason=reason)
        return await self.async_step_integration_discovery(candidate)

    async def async_step_dhcp(self, discovery_info: DhcpServiceInfo) -> ConfigFlowResult:
        """Pass on that a registered projector has been given an address."""
        mac = parse_mac(discovery_info.macaddress)
        if mac and (watch := self._hub.directory.with_mac(mac)):
            self._hub.follower.lead(watch, discovery_info.ip)
            if not watch.answering:
                watch.coordinator.controller.cue()
        return self.async_abort(reason=ALREADY_CONFIGURED)

    async def async_step_ignore(self, user_input: dict[str, Any]) -> ConfigFlowResult:
        """Ignore a discovery under all of its names, and not only its unique id."""
        await self.async_set_unique_id(user_input["unique_id"], raise_on_progress=False)
        flows = self._async_in_progress(match_context={"unique_id": self.unique_id})
        offered = (self._hub.offers.open.get(flow["flow_id"]) for flow in flows)
        data = next(map(ignored_data, filter(None, offered)), {})
        return self.async_create_entry(title=user_input["title"], data=data)

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the user's word, and for a password where one is of use."""
        if user_input is None:
            return self._ask()
        candidate = self._candidate
        username, password = login_of(user_input)
        try:
            connection = await connect(self.hass, candidate, password, username)
        except ProjectorError as err:
            if isinstance(err, BadPassword) and not password:
                candidate.wants_password, candidate.open_protocol = True, None
                candidate.password = None
            return self._ask(forms.error_key(err, password=password))
        return await self._add(connection)

    # The same step under other names, each of which has its own text.
    async_step_password = async_step_unlock = async_step_take_over = async_step_confirm

    @callback
    def async_remove(self) -> None:
        """Make room for another discovery."""
        super().async_remove()
        self._hub.offers.open.pop(self.flow_id, None)

    def _ask(self, error: str | None = None) -> ConfigFlowResult:
        candidate = self._candidate
        schema: vol.Schema | None = None
        kind = DRIVERS.get(candidate.protocol or "")
        if candidate.wants_password and candidate.open_protocol:
            step_id, schema = "unlock", OPTIONAL_PASSWORD_FORM
        elif candidate.wants_password:
            step_id, schema = "password", forms.PASSWORD_FORM.extend(forms.USERNAME)
        else:
            step_id = "take_over" if candidate.built_in else "confirm"
        return self.async_show_form(
            step_id=step_id,
            data_schema=schema,
            errors={"base": error} if error else {},
            description_placeholders={
                CONF_NAME: forms.plain(candidate.name),
                CONF_HOST: candidate.address,
                **({"integration": kind.label} if kind else {}),
            },
        )
