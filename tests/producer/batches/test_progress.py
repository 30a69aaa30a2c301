import os
import signal

import pytest

from pns_producer.batches.interrupts import uninterrupted
from pns_producer.batches.progress import describe


def test_progress_says_what_is_known():
    assert describe(1200, 20000, 470.2, 40) == "1,200/20,000 done, 470/s, 0:00:40 left"
    assert describe(3, None, 0.0123, None) == "3 done, 0.012/s"
    assert describe(0, 5, 0, None) == "0/5 done"


def test_an_interrupt_waits_for_the_end_of_a_write():
    before, steps = signal.signal(signal.SIGINT, signal.default_int_handler), []
    with pytest.raises(KeyboardInterrupt), uninterrupted():
        os.kill(os.getpid(), signal.SIGINT)
        steps.append("written")
    signal.signal(signal.SIGINT, before)
    assert steps == ["written"]
