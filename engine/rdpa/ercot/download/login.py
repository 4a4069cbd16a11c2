"""Signs in to ERCOT's API, and signs in again before the token expires."""

import re
from collections.abc import Mapping

import httpx

from rdpa.common.errors import RdpaError
from rdpa.ercot.download.certificates import NO_RETRY
from rdpa.ercot.download.connection import Connection, RequestFailure, UntrustedServer, read_json
from rdpa.ercot.download.pacing import Pace
from rdpa.ercot.download.redaction import Secrets
from rdpa.ercot.download.settings import HEADER_VALUE, PASSWORD, USERNAME, Account, Settings

_CLIENT_ID = "fec253ea-0d06-4272-a5e6-b478baeecd70"  # ERCOT's own, the same for every user
_LIFE_SECONDS, _SHARE_USED = 3600, 0.9


class TokenLogin:
    def __init__(
        self, account: Account, settings: Settings, client: httpx.Client, pace: Pace, secrets: Secrets
    ) -> None:
        self._account, self._settings, self._pace, self._secrets = account, settings, pace, secrets
        self._connection = Connection(client, pace, secrets)
        self._token, self._renew_at = "", 0.0
        for secret in (account.username, account.password, account.key):
            secrets.add(secret)

    def headers(self, url: httpx.URL) -> Mapping[str, str]:
        """Returns the credentials for an address under the API's, and nothing for any other address."""
        base = httpx.URL(self._settings.api_url)
        is_same_server = (url.scheme, url.netloc) == (base.scheme, base.netloc)
        is_api = is_same_server and url.path.startswith(f"{base.path.rstrip('/')}/")
        if not is_api or url.path.startswith(("/misapp/", "/misdownload/")):
            return {}
        if not self._token or self._pace.now() >= self._renew_at:
            self._sign_in()
        return {"Authorization": f"Bearer {self._token}", "Ocp-Apim-Subscription-Key": self._account.key}

    def forget_token(self) -> None:
        self._token = ""

    def _sign_in(self) -> None:
        """Gets a token. A refusal ends the fetch, since retrying a wrong password could lock the account."""
        form = {
            "grant_type": "password",
            "username": self._account.username,
            "password": self._account.password,
            "response_type": "id_token",
            "client_id": _CLIENT_ID,
            "scope": f"openid {_CLIENT_ID} offline_access",
        }
        asked = self._pace.now()
        try:
            reply = self._connection.request("POST", self._settings.token_url, read_json, data=form)
        except UntrustedServer as failure:
            raise RdpaError(f"Signing in to ERCOT's API failed: {failure}.", NO_RETRY) from None
        except RequestFailure as failure:
            raise _refusal(str(failure), failure.is_transient) from None
        token, life = reply.get("id_token"), str(reply.get("expires_in"))
        if not isinstance(token, str) or not HEADER_VALUE.fullmatch(token):
            raise _refusal("the reply holds no token", is_transient=False)
        self._secrets.add(token)
        seconds = min(int(life), _LIFE_SECONDS) if re.fullmatch("[1-9][0-9]{0,8}", life) else _LIFE_SECONDS
        self._token, self._renew_at = token, asked + seconds * _SHARE_USED


def _refusal(reason: str, is_transient: bool) -> RdpaError:
    hint = "Run the same command again later." if is_transient else f"Check {USERNAME} and {PASSWORD}."
    return RdpaError(f"Signing in to ERCOT's API failed: {reason}.", hint)
