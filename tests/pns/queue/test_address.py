import pytest

from pns import UsageError
from pns.queue.address import Address
from pns.queue.celery_app import App


@pytest.mark.parametrize(
    "url",
    [
        "localhost:6379",
        "amqp://:secret@host",
        "redis://:secret@",
        "redis://:secret/x@host",
        "redis://:12/secret@host",
        "redis://:secret@host:port",
        "redis://:secret@[::1",
        "redis://:secret@host/zero",
        "redis://:secret@host?colour=red",
        "redis://:secret@host?ssl_ca_certs=ca.pem",
        "rediss://:secret@host?ssl_cert_reqs=maybe",
        "rediss://:secret@host?ssl_ca_certs=absent.pem",
    ],
)
def test_a_bad_url_is_refused_without_its_password(url):
    with pytest.raises(UsageError) as refusal:
        Address(url)
    assert "secret" not in str(refusal.value)


def test_celery_reads_the_url_as_the_ledger_does_whatever_the_environment_says(monkeypatch):
    monkeypatch.setenv("CELERY_BROKER_URL", "memory://")
    address = Address("rediss://ann:a%2Fb%40c%2541@[::1]:7000/3")
    connection = App(address).connection_for_write()
    assert (connection.userid, connection.password, connection.port) == ("ann", "a/b@c%41", 7000)
    assert (connection.hostname, connection.virtual_host) == ("::1", "3")
    assert connection.ssl["ssl_cert_reqs"] == "required"
    assert str(address) == "[::1]:7000"
