"""The program that runs Graphviz for `pns.pictures`. It imports nothing of ours, so as to start quickly."""

import pickle
import signal
import sys
import time


def main() -> None:
    import pygraphviz

    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        dot, settings, format, seconds = pickle.load(sys.stdin.buffer)
        signal.alarm(seconds)  # which ends the process, even if its parent is gone
        graph = pygraphviz.AGraph(string=dot)
        graph.graph_attr.update(settings)
        image = graph.draw(format=format, prog="dot")
        signal.alarm(0)
        pickle.dump((image, time.process_time()), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
