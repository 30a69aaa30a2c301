from pns.formats.files.sources import Instance
from pns_producer.batches import packing


def test_chunks_number_all_instances_once_start_small_and_keep_large_ones_alone():
    sizes = [packing.ALONE_BYTES if number % 997 == 500 else 10 for number in range(9000)]
    instances = [Instance(str(number), bytes(size)) for number, size in enumerate(sizes)]
    chunks = list(packing.pack(instances))
    numbers = [chunk.first + place for chunk in chunks for place in range(len(chunk.instances))]
    assert numbers == list(range(9000))
    assert sorted(int(instance.id) for chunk in chunks for instance in chunk.instances) == numbers
    assert [len(chunk.instances) for chunk in chunks[:2]] == [1, 1]
    assert max(len(chunk.instances) for chunk in chunks) == packing.CHUNK_INSTANCES
    large = [chunk for chunk in chunks if any(len(instance.data) > 10 for instance in chunk.instances)]
    assert [len(chunk.instances) for chunk in large] == [1] * 9


def test_only_a_few_instances_of_middling_size_share_a_chunk():
    chunks = packing.pack(Instance(str(number), bytes(80_000)) for number in range(200))
    assert max(len(chunk.instances) for chunk in chunks) == 6


def test_an_instance_too_large_for_redis_becomes_its_own_error(monkeypatch):
    monkeypatch.setattr(packing, "MOST_BYTES", 4)
    assert packing.fitted(Instance("a", b"1234")) == Instance("a", b"1234")
    assert "use pns solve" in packing.fitted(Instance("a", b"12345")).error
