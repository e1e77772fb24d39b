"""The review page, served by the real commands."""

import json
import re

import requests

from tests.bot.web.browser import free_port
from tests.bot.web.visitor import field, link_in, words
from tests.e2e.daemon import COMMAND, Daemon, foregather, wait_for


def log_in(session, link):
    key = field(session.get(link, timeout=60).text, "key")
    return session.post(link.partition("?")[0], {"key": key}, timeout=60)


def test_the_daemon_serves_the_admin_until_the_login_is_revoked(tmp_path):
    port = str(free_port())
    address, settings = f"http://127.0.0.1:{port}", {"FOREGATHER_WEB_PORT": port}
    with Daemon(tmp_path, FOREGATHER_CONNECTOR="mock", **settings) as daemon:
        daemon.start()
        with requests.Session() as admin:
            assert admin.get(f"{address}/health", timeout=60).json() == {"status": "ok"}
            assert admin.get(f"{address}/admin", timeout=60).status_code == 401
            link = json.loads(foregather("review", "--json", cwd=tmp_path, **settings).stdout)
            log_in(admin, link["link"])
            assert "Complete, from mock" in words(admin.get(f"{address}/admin", timeout=60).text)
            foregather("review", "--revoke", cwd=tmp_path, **settings)
            assert admin.get(f"{address}/admin", timeout=60).status_code == 401
        assert daemon.stop() == 0
        assert link["link"].partition("=")[2] not in daemon.log


def test_in_the_demo_guests_answer_a_draft_that_is_sent_from_the_page(tmp_path):
    command, port = (*COMMAND, "demo", "--serve"), str(free_port())
    with Daemon(tmp_path, command, FOREGATHER_WEB_PORT=port) as demo, requests.Session() as ana:
        demo.start(wait=False)
        wait_for(lambda: "Ctrl-C" in demo.log or demo.process.poll(), "the link", timeout=180)
        home = log_in(ana, link_in(demo.log))
        assert re.findall(r'class="stage (\w+)', home.text) == ["open", "draft", "over"]
        draft = f"{home.url}events/3"
        html = ana.get(draft, timeout=60).text
        ana.post(f"{draft}/send", {key: field(html, key) for key in ("token", "seen")}, timeout=60)
        wait_for(lambda: "said yes" in ana.get(draft, timeout=60).text, "an answer")
        assert demo.stop() == 0
    assert [path.name for path in tmp_path.iterdir()] == ["daemon.log"]
