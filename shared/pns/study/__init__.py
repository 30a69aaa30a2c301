"""Sweeps: one model under many scenarios.

`sweep` turns what the user asked for into a study and its scenarios, `messages` is what of them crosses
the broker, and `answering` is the worker's side. `regret` and `breakpoints` hold the two computations.
"""

from pns.study.answering import answerer
from pns.study.messages import scenario_of

__all__ = ["answerer", "scenario_of"]
