"""Stand-ins on loopback whose certificates come from authorities made here, as behind a company's proxy."""

import shutil
import ssl
import subprocess
from contextlib import ExitStack

import pytest

from rdpa.ercot.download.certificates import trusting_context, why_untrusted
from support.fetching import disclosure, fetch, fetch_json, holds_just, hourly, sign_out
from support.stand_in import Reply, StandIn

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="openssl makes the certificates")
_NEW_KEY = "-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes"
_SETTINGS = """
[req]
distinguished_name = subject
[subject]
[strict]
basicConstraints = critical, CA:true
keyUsage = critical, keyCertSign
subjectKeyIdentifier = hash
[lax]
basicConstraints = CA:true
[here]
subjectAltName = IP:127.0.0.1
[elsewhere]
subjectAltName = DNS:elsewhere.test
"""
# Each certificate's section above, and its issuer. Python 3.13's default refuses the lax authority.
_CERTIFICATES = {
    "strict": ("strict", None),
    "lax": ("lax", None),
    "branch": ("strict", "strict"),
    "by-strict": ("here", "strict"),
    "by-lax": ("here", "lax"),
    "by-branch": ("here", "branch"),
    "misnamed": ("elsewhere", "strict"),
}


@pytest.fixture(autouse=True)
def authorities():
    """Overrides the fixture in conftest, so that a fetch here trusts what a real one does."""


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certificates")
    (folder / "cnf").write_text(_SETTINGS)
    for serial, (name, (section, issuer)) in enumerate(_CERTIFICATES.items(), 1):
        signer = f"-CA {issuer}.pem -CAkey {issuer}.key" if issuer else f"-signkey {name}.key"
        for command in (
            f"req -new {_NEW_KEY} -config cnf -subj /CN={name} -keyout {name}.key -out request",
            f"x509 -req -in request {signer} -set_serial {serial} -days 2 -extfile cnf -extensions {section} "
            f"-out {name}.pem",
        ):
            subprocess.run(["openssl", *command.split()], cwd=folder, check=True, capture_output=True)
    return folder


@pytest.fixture
def serve(ercot, made, monkeypatch):
    """Starts a stand-in that shows the named certificate."""
    for name in ("REQUESTS_CA_BUNDLE", "SSL_CERT_FILE", "SSL_CERT_DIR"):
        monkeypatch.delenv(name, raising=False)

    def start(certificate):
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(made / f"{certificate}.pem", made / f"{certificate}.key")
        return servers.enter_context(StandIn(ercot.clock, tls))

    with ExitStack() as servers:
        yield start


@pytest.mark.parametrize(
    ("variable", "authority"),
    [("REQUESTS_CA_BUNDLE", "strict"), ("REQUESTS_CA_BUNDLE", "branch"), ("SSL_CERT_FILE", "lax")],
)
def test_an_authority_that_the_environment_names_is_trusted(serve, made, monkeypatch, variable, authority):
    (server := serve(f"by-{authority}")).take_requests(monkeypatch)
    server.documents = [disclosure()]
    monkeypatch.setenv(variable, str(made / f"{authority}.pem"))
    assert fetch().status == 0 and holds_just(server.documents)


def test_one_variable_does_not_hide_the_other(serve, made, monkeypatch):
    serve("by-lax").take_requests(monkeypatch)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(made / "strict.pem"))
    monkeypatch.setenv("SSL_CERT_FILE", str(made / "lax.pem"))
    assert fetch().status == 0


@pytest.mark.parametrize(
    ("certificate", "bundle", "advice", "has_account"),
    [
        ("by-strict", None, "name its PEM file in REQUESTS_CA_BUNDLE", True),
        ("by-strict", "lax", "add the company's root certificate to that file", False),
        ("misnamed", "strict", "for another host name", True),
    ],
)
def test_a_server_that_is_not_vouched_for_is_refused_at_once_and_sent_nothing(
    serve, made, monkeypatch, certificate, bundle, advice, has_account
):
    (server := serve(certificate)).take_requests(monkeypatch)
    if bundle:
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(made / f"{bundle}.pem"))
    if not has_account:
        sign_out(monkeypatch)
    ran = fetch()
    message = " ".join(ran.err.split())
    assert (ran.status, server.log, server.clock.seconds) == (2, [], 0)
    assert advice in message and "Trying again will not help" in message and "PASSWORD" not in message


def test_downloads_that_are_redirected_to_such_a_server_are_not_tried_again(ercot, serve):
    ercot.documents, other = hourly(), serve("by-strict")
    ercot.mishap("file batch", Reply(307, headers={"Location": f"{other.url}/file"}))
    (failure,) = fetch_json(status=1)["failures"]
    assert "24 files" in failure and "not trusted" in failure
    assert (len(ercot.requests("file batch")), other.log, ercot.clock.seconds) == (1, [], 0)


@pytest.mark.parametrize(("name", "fault"), [("absent.pem", "cannot be read"), ("cnf", "no certificate")])
def test_a_bundle_that_cannot_be_used_is_named(ercot, made, monkeypatch, name, fault):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(made / name))
    ran = fetch()
    assert (ran.status, ercot.log) == (2, [])
    assert "REQUESTS_CA_BUNDLE names" in ran.err and fault in " ".join(ran.err.split())


def test_the_chain_and_the_host_name_are_checked_but_not_the_strict_form():
    context = trusting_context()
    assert (context.verify_mode, context.check_hostname) == (ssl.CERT_REQUIRED, True)
    assert not context.verify_flags & ssl.VERIFY_X509_STRICT


def test_an_expired_certificate_is_not_blamed_on_its_authority():
    error = ssl.SSLCertVerificationError("certificate verify failed: certificate has expired")
    assert "check this computer's clock" in why_untrusted(error)
