"""A broker's URL, read once, so that the ledger and Celery reach the same server in the same way."""

import os
import re
from typing import Any
from urllib.parse import quote, urlsplit

from redis.connection import parse_url

from pns.errors import UsageError

TLS_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
TLS_SETTINGS = (*TLS_FILES, "ssl_cert_reqs", "ssl_check_hostname")
KNOWN_SETTINGS = {"connection_class", "host", "port", "path", "db", "username", "password"}


class Address:
    """`str` of it never holds the password."""

    def __init__(self, url: str) -> None:
        self.url = url
        self.is_tls = url.lower().startswith("rediss:")
        try:
            self.settings: dict[str, Any] = parse_url(url)  # type: ignore[no-untyped-call]
        except ValueError:
            self.settings = {}
        # A password with a bare / ? or # spills into the other parts, so no message may quote the URL.
        if not self._is_whole():
            raise UsageError(
                "the broker's URL cannot be read; write redis://:PASSWORD@HOST:PORT/0, or rediss:// for TLS, "
                "and percent-encode any / ? # % in the password"
            )
        if self.settings.keys() - KNOWN_SETTINGS - set(TLS_SETTINGS if self.is_tls else ()):
            raise UsageError(
                f"the broker's URL has an unknown setting; rediss:// alone takes {', '.join(TLS_SETTINGS)}"
            )
        if self.settings.get("ssl_cert_reqs", "none") not in ("none", "optional", "required"):
            raise UsageError("ssl_cert_reqs in the broker's URL must be required, optional or none")
        for name in TLS_FILES:
            if name in self.settings and not os.path.isfile(self.settings[name]):
                raise UsageError(f"{name} in the broker's URL names no file: {self.settings[name]}")

    def _is_whole(self) -> bool:
        if "host" not in self.settings:
            return "path" in self.settings
        parts = urlsplit(self.url)
        return "@" not in parts.fragment and re.fullmatch(r"/?[0-9]*", parts.path) is not None

    @property
    def is_socket(self) -> bool:
        return "path" in self.settings

    def reason(self, error: BaseException) -> str:
        """The words of an error that concerns this broker, without the password or a script's hash."""
        text = str(error)
        if password := self.settings.get("password"):
            text = text.replace(password, "***")
        text = re.sub(r"^Command # .* of pipeline caused error: | script: \w{40}, on .*", "", text)
        return (text.partition(". ")[0] if text.startswith("MISCONF") else text).rstrip(".")

    def __str__(self) -> str:
        if self.is_socket:
            return str(self.settings["path"])
        host = self.settings["host"]
        return f"{f'[{host}]' if ':' in host else host}:{self.settings.get('port', 6379)}"

    @property
    def celery_url(self) -> str:
        user, password = (quote(self.settings.get(part, ""), safe="") for part in ("username", "password"))
        login, database = f"{user}:{password}@" if user or password else "", self.settings.get("db", 0)
        if self.is_socket:
            return f"redis+socket://{login}{quote(str(self))}?virtual_host={database}"
        return f"{'rediss' if self.is_tls else 'redis'}://{login}{self}/{database}"

    @property
    def tls(self) -> dict[str, Any] | None:
        """Celery's own default would be not to verify the server's certificate."""
        given = {name: self.settings[name] for name in TLS_SETTINGS if name in self.settings}
        return {"ssl_cert_reqs": "required"} | given if self.is_tls else None
