"""The ledger's rules: one Lua script, which Redis runs atomically. Start reading at layout.lua."""

from pathlib import Path

PARTS = ("layout", "dispatch", "batches", "leases", "workers", "requests")
SCRIPT = "\n".join(Path(__file__).with_name(f"{part}.lua").read_text() for part in PARTS)
