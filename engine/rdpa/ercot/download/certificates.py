"""Decides which certificate authorities to trust, and explains a certificate that is refused."""

import os
import re
import ssl

import certifi
import truststore

from rdpa.common.errors import RdpaError

_BUNDLE = "REQUESTS_CA_BUNDLE"
_VARIABLES = (_BUNDLE, "SSL_CERT_FILE")
NO_RETRY = "Trying again will not help until that is fixed. See Certificates in docs/fetch.md."


def trusting_context() -> ssl.SSLContext:
    """Trusts the system's authorities, the public ones, and any that the environment names.

    It checks the chain, the dates and the host name. Unlike Python 3.13's default, it does not insist on
    the strict form of a certificate, which those of many company proxies lack.
    """
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN  # a bundle may hold only the issuing authority
    # A bare container has no authorities of its own.
    context.load_verify_locations(certifi.where(), os.environ.get("SSL_CERT_DIR") or None)
    for name, path in _named_bundles().items():
        try:
            context.load_verify_locations(*(None, path) if os.path.isdir(path) else (path, None))
        except OSError as error:
            fault = (
                "holds no certificate in PEM form" if isinstance(error, ssl.SSLError) else "cannot be read"
            )
            raise RdpaError(f"{name} names {path}, which {fault}.", "Correct it, or unset it.") from None
    return context


def why_untrusted(error: ssl.SSLCertVerificationError) -> str:
    """Explains a refused certificate from the error's text, since error codes differ by operating system."""
    words = str(error).lower()
    if re.search("mismatch|not match", words):
        return "the server's certificate is for another host name; check the address, and any proxy"
    if re.search("expired|not yet valid|validity period", words):
        return "the server's certificate has expired or is not yet valid; check this computer's clock"
    if named := " or ".join(_named_bundles()):
        return (
            f"the server's certificate is not trusted by this computer or by the file in {named}; behind a "
            "company's proxy, add the company's root certificate to that file"
        )
    return (
        "the server's certificate is not trusted by this computer; behind a company's proxy, install the "
        f"company's root certificate, or name its PEM file in {_BUNDLE}"
    )


def _named_bundles() -> dict[str, str]:
    return {name: path for name in _VARIABLES if (path := os.environ.get(name, "").strip())}
