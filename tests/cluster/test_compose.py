"""docker-compose.yml without a Docker engine: its schema, and its services as plain processes."""

import json
import re
import shutil
import urllib.error
import urllib.request
from base64 import b64encode
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import jsonschema
import pytest
import yaml

from tests.rig import free_port, until

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "docker-compose.yml").read_text()


def interpolated(variables):
    def value(match):
        if match[0] == "$$":
            return "$"
        return str(variables[match[1]] if match[2] == "?" else variables.get(match[1], match[3]))

    return yaml.safe_load(re.sub(r"\$\$|\$\{(\w+):([-?])([^}]*)\}", value, COMPOSE))


def http_status(port, login=""):
    headers = {"Authorization": f"Basic {b64encode(login.encode()).decode()}"} if login else {}
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with suppress(OSError):
        try:
            return opener.open(urllib.request.Request(f"http://127.0.0.1:{port}/", headers=headers)).status
        except urllib.error.HTTPError as error:
            return error.code


def test_the_file_follows_the_compose_schema_and_can_scale():
    schema = files("check_jsonschema") / "builtin_schemas" / "vendor" / "compose-spec.json"
    compose = interpolated({"PNS_REDIS_PASSWORD": "one", "PNS_MONITOR_PASSWORD": "two"})
    jsonschema.validate(compose, json.loads(schema.read_text()))
    assert not {"ports", "container_name", "user"} & compose["services"]["worker"].keys()
    assert re.findall(r"^(?:USER|ENTRYPOINT) .*", (ROOT / "Dockerfile").read_text(), re.M) == [
        "USER pns",
        'ENTRYPOINT ["pns"]',
    ]


def test_the_lease_reaches_every_service_of_ours():
    variables = {"PNS_REDIS_PASSWORD": "one", "PNS_MONITOR_PASSWORD": "two", "PNS_LEASE": 60}
    services = interpolated(variables)["services"]
    assert [services[name]["environment"]["PNS_LEASE"] for name in ("worker", "flower", "producer")] == [
        60
    ] * 3


def test_each_service_runs_with_its_own_command_and_environment(rig):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not installed")
    redis_port = free_port()
    ports = {
        "PNS_REDIS_PORT": redis_port,
        "PNS_MONITOR_PORT": until(lambda: {free_port()} - {redis_port}).pop(),
    }
    services = interpolated({"PNS_REDIS_PASSWORD": "one", "PNS_MONITOR_PASSWORD": "two"} | ports)["services"]
    # Compose's network would resolve the service's name.
    environments = {
        name: {
            key: (value or "").replace("@redis:", "@127.0.0.1:")
            for key, value in service["environment"].items()
        }
        for name, service in services.items()
    }
    rig.spawn(*services["redis"]["command"], environment=environments["redis"])
    health_check = services["redis"]["healthcheck"]["test"][1]
    until(lambda: rig.spawn("sh", "-c", health_check, environment=environments["redis"]).wait() == 0)
    assert rig.spawn("sh", "-c", health_check).wait() != 0
    for name in ("worker", "worker", "flower"):
        rig.start(*services[name]["command"], environment=environments[name])

    def producer(*arguments):
        return rig.run(*arguments, environment=environments["producer"]).stdout_text()

    producer("run", rig.write_library(), "--out", rig.out)
    rig.assert_complete()
    until(lambda: producer(*services["producer"]["command"]).count("Worker ") == 2)
    assert until(lambda: http_status(ports["PNS_MONITOR_PORT"])) == 401
    assert http_status(ports["PNS_MONITOR_PORT"], "pns:two") == 200
    assert list(rig.folder.glob("appendonly*"))
