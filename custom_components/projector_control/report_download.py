"""The report of a set-up that failed, for an administrator to download."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from http import HTTPStatus
import secrets

from aiohttp import web
from homeassistant.components.http import KEY_HASS, HomeAssistantView, require_admin
from homeassistant.components.http.auth import async_sign_path
from homeassistant.core import HassJob, HomeAssistant, callback
from homeassistant.helpers.event import async_call_later
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN
from .projector.report import Trace, failure_report

LIFETIME = timedelta(hours=1)
MOST_REPORTS = 20

_PATH = f"/api/{DOMAIN}/report/{{report_id}}"
_REPORTS: HassKey[dict[str, Sequence[Trace]]] = HassKey(f"{DOMAIN}_reports")


@callback
def async_offer_report(hass: HomeAssistant, traces: Sequence[Trace]) -> dict[str, str]:
    """Keep the report for a while, and return the placeholders with which a dialog links to it.

    A link carries no token, so it is signed for the user whose request is being served.
    """
    if (reports := hass.data.get(_REPORTS)) is None:
        reports = hass.data[_REPORTS] = {}
        hass.http.register_view(ReportView)
    report_id = secrets.token_hex(8)
    reports[report_id] = tuple(traces)
    if len(reports) > MOST_REPORTS:
        del reports[next(iter(reports))]

    @callback
    def forget(_now: datetime) -> None:
        reports.pop(report_id, None)

    async_call_later(hass, LIFETIME, HassJob(forget, cancel_on_shutdown=True))
    url = async_sign_path(hass, _PATH.format(report_id=report_id), LIFETIME)
    # Without a target, the frontend takes a link to its own host for one of its pages.
    return {
        "report_url": url,
        "link_start": f'<a href="{url}" target="_blank">',
        "link_end": "</a>",
    }


class ReportView(HomeAssistantView):
    """Serves a report as a file."""

    url = _PATH
    name = f"api:{DOMAIN}:report"

    @require_admin
    async def get(self, request: web.Request, report_id: str) -> web.Response:
        """Return the report."""
        traces = request.app[KEY_HASS].data[_REPORTS].get(report_id)
        if traces is None:
            return self.json_message(
                "This report is no longer kept. Try the set-up again.", HTTPStatus.NOT_FOUND
            )
        return self.json(
            failure_report(traces),
            headers={"Content-Disposition": f'attachment; filename="{DOMAIN}-report.json"'},
        )
