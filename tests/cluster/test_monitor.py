"""Flower, in a real browser."""

import re
import shutil
import socket

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.rig import free_port, problem, until


def test_flower_lists_the_workers_and_tasks_that_name_batch_instances_and_outcome(rig):
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    rig.broker()
    monitor = rig.start("monitor", "--port", free_port(), environment={"PNS_MONITOR_PASSWORD": "a:b,c"})
    address = until(monitor.stdout_text).strip()
    worker = rig.worker()
    rig.write_library(3)
    (rig.library / "<b>bold.json").write_text(problem(1))
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        browser = playwright.chromium.launch(executable_path=chromium, args=flags)
        assert browser.new_context().request.get(address).status == 401
        page = browser.new_context(http_credentials={"username": "pns", "password": "a:b,c"}).new_page()
        page.goto(address)
        expect(page.locator("#workers-table")).to_contain_text(f"{worker.pid}@", timeout=90_000)
        expect(page.locator("#workers-table")).to_contain_text("Online", timeout=90_000)

        batch = rig.submit()
        assert len(list(batch)) == 4

        def has_row(*texts):
            """A slow machine sends some chunks twice, so an instance may have other rows too."""
            page.goto(f"{address}/tasks", timeout=90_000)
            expect(page.locator("#tasks-table")).to_contain_text(re.compile("batch|No "), timeout=90_000)
            rows = page.locator("#tasks-table tr").all_inner_texts()
            return any(all(text in row for text in texts) for row in rows)

        until(lambda: has_row(f"batch {batch.id}", "001.json", "1 optimal", "SUCCESS"))
        until(lambda: has_row("<b>bold.json"))
        password = (rig.folder / "broker" / "password").read_text().strip()
        worker_page = f"{address}/worker/{worker.pid}@{socket.gethostname()}"
        until(lambda: page.goto(worker_page) and "accept_content" in page.content())
        assert password not in page.content()
        page.goto(f"{address}/broker")
        assert "pns.v1" in page.content() and password not in page.content()
        browser.close()
    monitor.terminate()
    rig.finish(monitor)


def test_beyond_loopback_flower_needs_a_password(rig, monkeypatch):
    monkeypatch.delenv("PNS_MONITOR_PASSWORD", raising=False)
    rig.broker()
    refused = rig.run("monitor", "--host", "0.0.0.0", "--port", free_port(), status=2)
    assert "PNS_MONITOR_PASSWORD" in refused.stderr_text()
