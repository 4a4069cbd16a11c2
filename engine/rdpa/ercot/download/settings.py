"""Reads the account and the three server addresses from the environment."""

import os
import re
from dataclasses import dataclass
from typing import Self

import httpx

from rdpa.common.errors import RdpaError

USERNAME, PASSWORD, KEY = "ERCOT_API_USERNAME", "ERCOT_API_PASSWORD", "ERCOT_PUBLIC_API_SUBSCRIPTION_KEY"
HOW_TO_GET_AN_ACCOUNT = (
    "An account is free: register at https://apiexplorer.ercot.com, subscribe to the Public API, and set "
    f"{USERNAME}, {PASSWORD} and {KEY}."
)
HEADER_VALUE = re.compile(r"[!-~]+")
_ADDRESSES = {
    "RDPA_ERCOT_API_URL": "https://api.ercot.com/api/public-reports",
    "RDPA_ERCOT_TOKEN_URL": (
        "https://ercotb2c.b2clogin.com/ercotb2c.onmicrosoft.com/B2C_1_PUBAPI-ROPC-FLOW/oauth2/v2.0/token"
    ),
    "RDPA_ERCOT_MIS_URL": "https://www.ercot.com",
}


@dataclass(frozen=True, repr=False)
class Account:
    username: str
    password: str
    key: str


@dataclass(frozen=True, repr=False)
class Settings:
    account: Account | None
    api_url: str
    token_url: str
    mis_url: str

    @classmethod
    def from_environment(cls) -> Self:
        api, token, mis = map(_address, _ADDRESSES)
        return cls(_account(), api.rstrip("/"), token, mis.rstrip("/"))


def _account() -> Account | None:
    values = {name: os.environ.get(name, "") for name in (USERNAME, PASSWORD, KEY)}
    missing = [name for name, value in values.items() if not value.strip()]
    if len(missing) == len(values):
        return None
    if missing:
        cause = f"Part of an ERCOT API account is set, but not {' or '.join(missing)}."
        raise RdpaError(cause, "Set all three variables, or none to use the public site alone.")
    account = Account(values[USERNAME].strip(), values[PASSWORD], values[KEY].strip())
    # The HTTP library would quote such a value in its own error.
    for name, value in values.items():
        if re.search("[\ud800-\udfff]", value) or (name == KEY and not HEADER_VALUE.fullmatch(account.key)):
            raise RdpaError(f"{name} holds a character that cannot be sent.", "Copy its value again.")
    return account


def _address(name: str) -> str:
    text = os.environ.get(name, "").strip() or _ADDRESSES[name]
    try:
        url = httpx.URL(text)
        is_usable = url.scheme in ("http", "https") and url.host and not url.userinfo
    except (httpx.InvalidURL, ValueError):
        is_usable = False
    if not is_usable:
        cause = f"{name} is not an http or https address, or it has a login in it."
        raise RdpaError(cause, f"Unset it, or write it like {_ADDRESSES[name]}.")
    return text
