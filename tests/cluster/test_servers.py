"""Servers that are not ours, and servers that cannot serve."""

import base64
import json
import pickle
import shutil
import socket
import subprocess

import msgpack
import pytest
import redis

from pns.queue.defaults import QUEUE, TASK
from pns.queue.sending import QUEUE_KEYS
from tests.rig import PASSWORD, free_port, problem, records, until


def test_a_worker_needs_none_of_the_producers_files(rig):
    rig.write_library()
    rig.system_redis("--maxmemory-policy", "allkeys-lru")
    foreign = f"redis://127.0.0.1:{free_port()}/0"  # what another application left in the environment
    names = "CELERY_BROKER_URL", "CELERY_BROKER_WRITE_URL"
    submitter = rig.run("submit", rig.library, environment=dict.fromkeys(names, foreign))
    assert redis.Redis.from_url(rig.url).llen(QUEUE_KEYS[1])
    assert "may evict keys" in submitter.stderr_text()
    shutil.rmtree(rig.library)
    rig.worker(cwd="/")
    rig.run("collect", submitter.stdout_text().strip(), "--out", rig.out)
    rig.assert_complete()


def test_tls_with_a_user_an_awkward_password_and_another_database(rig):
    key, certificate, port = rig.folder / "key.pem", rig.folder / "certificate.pem", free_port()
    request = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -addext"
    )
    subprocess.run(
        [*request.split(), "subjectAltName=DNS:localhost", "-keyout", key, "-out", certificate],
        check=True,
        capture_output=True,
    )
    files = "--tls-cert-file", certificate, "--tls-key-file", key
    rig.system_redis("--tls-port", port, "--tls-auth-clients", "no", *files)
    redis.Redis.from_url(rig.url).execute_command(
        "ACL", "SETUSER", "ann", "on", ">a/b@c%41", "~*", "&*", "+@all"
    )
    rig.url = f"rediss://ann:a%2Fb%40c%2541@localhost:{port}/3"
    assert "certificate verify failed" in rig.run("status", status=3).stderr_text()
    rig.url += f"?ssl_ca_certs={certificate}"
    rig.worker()
    rig.run("run", rig.write_library(), "--out", rig.out)
    rig.assert_complete()


@pytest.mark.parametrize("command", [["worker"], ["run", "library", "--out", "out"]])
def test_a_wrong_password_is_status_3_and_is_not_repeated(rig, command):
    rig.write_library(1)
    rig.system_redis()
    message = rig.run(*command, "--broker", rig.url.replace(PASSWORD, "wrong-word"), status=3).stderr_text()
    assert "refuses the password" in message
    assert "wrong-word" not in message


@pytest.mark.parametrize("is_listening", [False, True], ids=["refusing", "silent"])
def test_an_unreachable_broker_is_status_3(rig, is_listening):
    with socket.socket() as server:
        server.bind(("127.0.0.1", 0))
        if is_listening:
            server.listen()
        rig.url = f"redis://:{PASSWORD}@127.0.0.1:{server.getsockname()[1]}/0"
        message = rig.run("status", status=3).stderr_text()
    assert "cannot be reached" in message
    assert PASSWORD not in message


def test_a_full_server_refuses_a_submission_and_finishes_what_it_has(rig):
    rig.write_library(gate=1)
    rig.system_redis("--maxmemory", "6mb")
    rig.worker()
    batch = rig.submit()
    rig.await_start()
    large = rig.folder / "large.jsonl"
    large.write_text(f"{problem(1)[:-1]}{' ' * 40_000}}}\n" * 300)
    assert "is full" in rig.run("submit", large, status=3).stderr_text()
    client = redis.Redis.from_url(rig.url)
    assert client.hkeys("pns:batches") == [batch.id.encode()]

    client.config_set("maxmemory", 1)
    rig.open_gate()
    rig.assert_complete(batch)

    client.config_set("maxmemory", "6mb")
    rig.run("run", large, "--out", rig.out)  # which waits for room
    assert [record["objective"] for record in records(rig.out)] == [1] * 300


def test_a_worker_starts_on_a_server_that_is_full_and_a_batch_without_one_promises_no_end(rig):
    rig.write_library(gate=20)
    rig.system_redis()
    worker, batch = rig.worker(), rig.submit()
    rig.await_start()
    until(lambda: batch.status().done)
    redis.Redis.from_url(rig.url).config_set("maxmemory", 1)
    worker.terminate()
    rig.finish(worker)
    assert (batch.status().seconds_left, batch.status().hindrance[:17]) == (None, "no worker is live")
    rig.open_gate()
    worker = rig.worker()
    rig.assert_complete(batch)
    assert "Cannot connect" not in worker.stderr_text()


def envelope(content_type, body):
    properties = {"delivery_tag": "tag", "body_encoding": "base64", "delivery_info": {}}
    headers = {"task": TASK, "id": "foreign"}
    message = {"content-type": content_type, "content-encoding": "binary", "headers": headers}
    return json.dumps(message | {"body": base64.b64encode(body).decode(), "properties": properties})


def test_messages_that_are_not_msgpack_tasks_are_refused_and_the_worker_lives(rig):
    rig.write_library()
    rig.broker()
    arguments = [["batch", "0+1"], {}, {}]
    redis.Redis.from_url(rig.url).lpush(
        QUEUE,
        envelope("application/json", json.dumps(arguments).encode()),
        envelope("application/x-python-serialize", pickle.dumps(arguments)),
        envelope("application/x-msgpack", b"\xc1"),
        envelope("application/x-msgpack", msgpack.packb(7)),
        envelope("application/x-msgpack", msgpack.packb([[1, {}], {}, {}])),
        *(b"\xff plain bytes", b"{}", b"[1]"),
    )
    worker = rig.worker()
    rig.assert_complete(rig.submit())
    assert worker.poll() is None
    assert "application/json" in worker.stderr_text()
    assert worker.stderr_text().count("refused a message") == 8
    assert "Traceback" not in worker.stderr_text()


def test_a_batch_of_a_newer_format_is_named_and_left_queued(rig):
    rig.broker()
    client = redis.Redis.from_url(rig.url)
    client.hset("pns:batches", "future", 3)
    client.lpush("pns.v3", "a message")
    worker = rig.worker()
    until(lambda: "format version 3" in worker.stderr_text())
    assert "upgrade pnsbatch" in rig.run("collect", "future", "--out", rig.out, status=2).stderr_text()
    assert client.llen("pns.v3") == 1
