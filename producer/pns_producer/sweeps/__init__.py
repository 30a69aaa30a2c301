"""Sweeps on the producer's side. Start reading at `running`, which takes one from scenarios to decision."""
