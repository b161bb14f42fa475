"""Write the configuration folder of a Home Assistant that is past its onboarding.

Each store is written in its oldest usable version, and Home Assistant migrates it.
"""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
import json
from pathlib import Path
import secrets
from typing import Any

import bcrypt
import jwt

USERNAME = "owner"
TOKEN_LIFE = timedelta(days=365)

BASE_YAML = """\
homeassistant:
  name: Projectors
  time_zone: UTC
  country: GB
  unit_system: metric
automation ui: !include automations.yaml
scene ui: !include scenes.yaml
script ui: !include scripts.yaml
"""


def write_store(folder: Path, key: str, data: object, version: int = 1) -> None:
    path = folder / ".storage" / key
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps({"version": version, "minor_version": 1, "key": key, "data": data}))


def read_store(folder: Path, key: str) -> Any:
    return json.loads((folder / ".storage" / key).read_text())["data"]


def entry(domain: str, entry_id: str, title: str, data: dict[str, Any]) -> dict[str, Any]:
    """Return the stored form of a config entry that a user has made."""
    return {
        "entry_id": entry_id,
        "domain": domain,
        "title": title,
        "source": "user",
        "version": 1,
        "data": data,
    }


def add_entries(folder: Path, entries: Iterable[dict[str, Any]]) -> None:
    stored = read_store(folder, "core.config_entries")["entries"]
    write_store(folder, "core.config_entries", {"entries": [*stored, *entries]})


def write_yaml(folder: Path, extra: str) -> None:
    (folder / "configuration.yaml").write_text(f"{BASE_YAML}{extra}\n")
    for name, empty in (("automations", "[]"), ("scenes", "[]"), ("scripts", "{}")):
        if not (path := folder / f"{name}.yaml").exists():
            path.write_text(empty)


def write_network(folder: Path, port: int, adapters: Sequence[str]) -> None:
    # Not in YAML: an `http:` section is only a trial, which is undone after five minutes.
    write_store(folder, "http", {"server_host": ["127.0.0.1"], "server_port": port})
    write_store(folder, "core.network", {"configured_adapters": list(adapters)})


def write_first_start(folder: Path) -> None:
    """Skip the onboarding wizard, and switch off the Marketplace, which polls the internet."""
    steps = ["user", "core_config", "analytics", "integration"]
    write_store(folder, "onboarding", {"done": steps}, version=4)
    if not (folder / ".storage" / "core.config_entries").exists():
        marketplace = {
            "entry_id": secrets.token_hex(16),
            "domain": "marketplace",
            "title": "Marketplace",
            "source": "system",
            "version": 1,
            "data": {},
            "disabled_by": "user",
        }
        write_store(folder, "core.config_entries", {"entries": [marketplace]})


def write_owner(folder: Path, password: str) -> str:
    """Create the owner, and return a long-lived access token of theirs."""
    user_id, token_id, key = secrets.token_hex(16), secrets.token_hex(16), secrets.token_hex(64)
    now = datetime.now(UTC)
    user = {
        "id": user_id,
        "name": "Owner",
        "group_ids": ["system-admin"],
        "is_owner": True,
        "is_active": True,
        "system_generated": False,
    }
    credential = {
        "id": secrets.token_hex(16),
        "user_id": user_id,
        "auth_provider_type": "homeassistant",
        "auth_provider_id": None,
        "data": {"username": USERNAME},
    }
    refresh_token = {
        "id": token_id,
        "user_id": user_id,
        "client_id": None,
        "client_name": "Harness",
        "token_type": "long_lived_access_token",
        "created_at": now.isoformat(),
        "access_token_expiration": TOKEN_LIFE.total_seconds(),
        "token": secrets.token_hex(64),
        "jwt_key": key,
    }
    auth = {
        "users": [user],
        "groups": [{"id": "system-admin", "name": "Administrators"}],
        "credentials": [credential],
        "refresh_tokens": [refresh_token],
    }
    write_store(folder, "auth", auth)
    hashed = b64encode(bcrypt.hashpw(password.encode(), bcrypt.gensalt(rounds=4))).decode()
    logins = [{"username": USERNAME, "password": hashed}]
    write_store(folder, "auth_provider.homeassistant", {"users": logins})
    return jwt.encode({"iss": token_id, "iat": now, "exp": now + TOKEN_LIFE}, key, "HS256")
