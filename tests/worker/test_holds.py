import os

from pns_worker.holds import Checkpoint, Holds


def test_long_news_from_several_slots_arrive_whole():
    holds = Holds()
    sent = {}
    for number in range(3):
        news = Checkpoint("batch", f"{number}+1", bytes([number]) * 200_000)
        if not (pid := os.fork()):
            holds.tell(news)
            holds.tell(None)
            os._exit(0)
        sent[pid] = [news, None]
    received = {pid: [] for pid in sent}
    while sum(map(len, received.values())) < 6:
        holds.wait(1)
        for pid, news in holds.news():
            received[pid].append(news)
    assert [os.waitpid(pid, 0)[1] for pid in sent] == [0] * 3
    assert received == sent
