"""The ledger's rules on a real server, with the test in the workers' place."""

import json
import random
from contextlib import closing
from pathlib import Path

import pytest

from pns.formats.files.sources import Instance
from pns.options import Options
from pns.queue.defaults import QUEUE
from pns.queue.ledger import FIRST_CURSOR, Ledger
from pns.queue.link import Link
from pns.queue.messages import Chunk, Death, Records, Terms, encode_record, unsolved
from pns.queue.sending import QUEUE_KEYS
from pns.result import Result
from pns_producer.services.server import PrivateServer
from tests.rig import LEASE, until


@pytest.fixture
def ledger(rig):
    server = PrivateServer()
    rig.url = server.url
    with closing(Ledger(Link(server.url, patience=60))) as ledger:
        yield ledger
    server.stop(5)


def submit(ledger, count, size):
    chunks = Chunk(0, [Instance(str(number), b"") for number in range(count)]).parts(size)
    ledger.create("batch", Terms(Options()))
    for chunk in chunks:
        ledger.add("batch", chunk)
    ledger.seal("batch", count, 0)
    return chunks


def solved(instances, status="optimal"):
    records = Records()
    for instance in instances:
        records.add(unsolved(instance, status, ""))
    return records


def recorded_ids(ledger):
    ids, cursor = [], FIRST_CURSOR
    while (reply := ledger.read("batch", cursor))[0]:
        ids, cursor = ids + [int(json.loads(line)["id"]) for line in reply[0]], reply[1]
    return sorted(ids)


@pytest.mark.parametrize("seed", range(5))
def test_each_instance_gets_one_record_however_stale_and_repeated_the_writes(ledger, seed):
    chance = random.Random(seed)
    submitted = submit(ledger, 60, 12)
    known = list(submitted)  # every chunk that there ever was, any of which a worker may still hold
    for _ in range(200):
        chunk, status = chance.choice(known), chance.choice(["optimal", "failed"])
        action = chance.choice(["finish", "hand back", "hand back", "split", "die", "add again", "retry"])
        if action == "finish":
            ledger.settle("batch", chunk, solved(chunk.instances, status))
        elif action == "hand back" and len(chunk.instances) > 1:
            done = chance.randrange(len(chunk.instances))
            kept, waiting = chunk.part(done, 1), chunk.parts(chance.randint(1, 5), done + 1)
            ledger.settle("batch", chunk, solved(chunk.instances[:done], status), waiting, (kept, "holder"))
            known += [kept, *waiting]
        elif action == "split" and len(chunk.instances) > 1:
            ledger.settle("batch", chunk, Records(), chunk.parts(1))
            known += chunk.parts(1)
        elif action == "die":
            ledger.claim("batch", chunk.id, "holder")
            ledger.release("holder", Death("killed"))
        elif action == "add again":
            ledger.add("batch", chance.choice(submitted))
        elif action == "retry":
            ledger.retry_failed("batch")
    ledger.cancel("batch")
    assert recorded_ids(ledger) == list(range(60))
    status = ledger.status("batch")
    assert status.done == status.total == sum(status.statuses.values()) == 60


def test_a_claim_excludes_others_until_its_lease_runs_out_and_that_counts_as_a_try(ledger):
    [chunk] = submit(ledger, 1, 1)
    assert ledger.claim("batch", chunk.id, "first").deaths == 0
    assert ledger.claim("batch", chunk.id, "second") is None
    assert until(lambda: ledger.sweep() or ledger.claim("batch", chunk.id, "second")).deaths == 1


def lapse(ledger, chunk):
    """As if the chunk's lease had run out."""
    ledger.sweep()
    ledger.link.client.zadd("pns:2:batch:leases", {chunk.id: 0})
    until(lambda: ledger.sweep() or not ledger.link.client.zcard("pns:2:batch:leases"))


def test_a_worker_that_returns_starts_no_second_copy_and_its_absence_is_no_try(ledger):
    [chunk] = submit(ledger, 1, 1)
    ledger.claim("batch", chunk.id, "ann/1")
    for _ in range(3):
        lapse(ledger, chunk)
        assert ledger.claim("batch", chunk.id, "ann/2") is None
        assert ledger.renew("batch", [chunk.id], "ann/1")
    lapse(ledger, chunk)
    assert ledger.claim("batch", chunk.id, "bob/1").deaths == 1
    ledger.renew("batch", [chunk.id], "ann/1")  # too late for the lease, but not for the pardon
    ledger.release("bob/")
    assert ledger.claim("batch", chunk.id, "bob/2").deaths == 0


def test_a_holder_that_never_returns_is_awaited_once_and_counts_once(ledger):
    [chunk] = submit(ledger, 1, 1)
    ledger.claim("batch", chunk.id, "ann/1")
    lapse(ledger, chunk)
    assert ledger.claim("batch", chunk.id, "ann/2") is None
    lapse(ledger, chunk)
    assert ledger.claim("batch", chunk.id, "ann/3").deaths == 1


def test_a_checkpoint_never_gets_worse_and_makes_a_killed_solve_feasible(ledger):
    [chunk] = submit(ledger, 1, 1)
    for objective, bound in [(None, 1), (9, 2), (7, 3), (7, 2), (8, 3), (None, 1)]:
        record = Result(id="0", status="feasible", objective=objective, bound=bound, units=[f"u{objective}"])
        assert ledger.checkpoint("batch", chunk.id, encode_record(record))
    [instance] = ledger.claim("batch", chunk.id, "ann/1").chunk.instances
    killed = unsolved(instance, "unknown", "it overran its limit")
    assert (killed.status, killed.objective, killed.bound, killed.units) == ("feasible", 7, 3, ["u7"])
    ledger.settle("batch", chunk, solved(chunk.instances))
    assert not ledger.checkpoint("batch", chunk.id, encode_record(record))
    assert not ledger.checkpoints("batch")


def test_a_sweep_sends_a_lost_message_again_but_not_a_queued_one(ledger):
    submit(ledger, 2, 1)
    client, key = ledger.link.client, QUEUE_KEYS[1]
    lost, queued = client.rpop(key), client.lindex(key, 0)
    until(lambda: ledger.sweep() or client.llen(key) > 1, seconds=10 * LEASE)
    again, kept = client.lrange(key, 0, -1)
    assert (json.loads(again)["body"], kept) == (json.loads(lost)["body"], queued)
    assert not client.llen(QUEUE)


def test_the_largest_instances_go_first(ledger):
    ledger.create("batch", Terms(Options()))
    for number, size in enumerate([10, 3000, 200]):
        ledger.add("batch", Chunk(number, [Instance(f"size-{size}", bytes(size))]), hold_back=True)
    ledger.seal("batch", 3, 0)
    rows = [json.loads(ledger.link.client.rpop(QUEUE_KEYS[1]))["headers"]["argsrepr"] for _ in range(3)]
    assert rows == [f"batch batch: size-{size}" for size in (3000, 200, 10)]


def test_a_chunk_whose_process_died_goes_ahead_of_larger_ones(ledger):
    ledger.create("batch", Terms(Options()))
    chunks = [Chunk(number, [Instance(str(number), bytes(100 * number))]) for number in range(20)]
    for chunk in chunks:
        ledger.add("batch", chunk, hold_back=True)
    ledger.claim("batch", chunks[0].id, "dead")
    ledger.release("dead", Death("killed"))
    ledger.claim("batch", chunks[-1].id, "live")
    [urgent] = ledger.link.client.lrange(QUEUE_KEYS[0], 0, -1)
    assert json.loads(urgent)["headers"]["argsrepr"] == "batch batch: 0"


def test_a_ledger_of_format_version_1_is_finished_by_this_release(ledger, rig):
    """The file is never to be changed. It holds chunks that are done, failed, leased, sent and waiting."""
    ledger.link.call(ledger.link.client.ping)
    for line in Path(__file__).with_name("ledger-v1.jsonl").read_text().splitlines():
        ledger.link.client.execute_command(*(word.encode("latin-1") for word in json.loads(line)))
    status = ledger.status("20260101-00000001")
    assert (status.state, status.total, status.statuses) == ("running", 24, {"failed": 1, "optimal": 3})
    assert ledger.terms(status.id) == Terms(Options(time_limit=60), 1 << 30)
    ledger.retry_failed(status.id)
    rig.worker()
    rig.optima = {f"{number:03}.json": number for number in range(1, 25)}
    rig.assert_complete(rig.cluster().batch(status.id))
