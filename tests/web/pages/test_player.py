"""The player in Chromium, and the manifest in Universal Viewer."""

import io
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from attaching import attach, sequence
from footage import BLUE, GREEN, RED, make, number_in
from PIL import Image
from playwright.sync_api import expect
from support import programme, serving, shot

import bianmu

pytestmark = pytest.mark.long
PLAYER = "document.querySelector('#player :is(video, audio):not([hidden])')"
CAPTIONS = "1\n00:00:01,000 --> 00:00:02,000\n开场\n\n2\n00:00:13,000 --> 00:00:15,000\n黄河之水天上来\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A tape that starts at ten, in a format that needs a viewing copy, and a recording."""
    folder = tmp_path_factory.mktemp("player")
    tape = programme("甲", "标识代码：A", duration="00:00:20:00").replace("入点：00:00:00:00", "入点：10:00:00:00")
    tape += shot("红", "10:00:00:00", "00:00:07:03") + shot("绿", "10:00:07:03", "00:00:01:00")
    tape += shot("蓝", "10:00:08:03", "00:00:11:22")
    recording = programme("乙", "标识代码：B", duration="00:00:20:00") + sequence("后半", "00:00:10:00", "00:00:10:00")
    (folder / "a.txt").write_text(tape + recording, "utf-8")
    (folder / "media").mkdir()
    (folder / "media/A.srt").write_text(CAPTIONS, "gbk")
    make(folder / "media/A.mxf", [(178, RED), (25, GREEN), (297, BLUE)], start="10:00:00:00")
    make(folder / "media/B.mp3", [(500, RED)])
    catalog = bianmu.Catalog(folder / "catalog")
    catalog.load(folder / "a.txt")
    attach(catalog, folder / "media", "--public")
    with serving(catalog._folder) as address:
        yield address


@pytest.fixture
def page(browser, site):
    with browser.new_context(base_url=site) as context:
        page = context.new_page()
        faults = []
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        yield page
    assert faults == []


def until(page, condition):
    """Playwright's own waiting needs `eval`, which the site's policy forbids."""
    for _ in range(600):
        if page.evaluate(f"() => {{ const player = {PLAYER}; return Boolean({condition}) }}"):
            return
        page.wait_for_timeout(50)
    pytest.fail(f"never {condition}")


def on_screen(page):
    """The number of the frame that the player shows."""
    until(page, "player.readyState >= 2 && !player.seeking")
    script = f"""async () => {{
        const canvas = new OffscreenCanvas(192, 144);
        canvas.getContext("2d").drawImage({PLAYER}, 0, 0, 192, 144);
        return [...new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer())];
    }}"""
    return number_in(Image.open(io.BytesIO(bytes(page.evaluate(script)))).convert("RGB"))


def pause_at_the_next_seek(page):
    page.evaluate(f"() => {PLAYER}.addEventListener('seeking', event => event.target.pause(), {{ once: true }})")


def test_a_hit_on_a_caption_opens_the_player_at_its_second(page):
    page.goto("search?q=黄河")
    page.locator(".hits li > a").click()
    page.wait_for_url("**/resource/A?t=*")
    assert on_screen(page) == 325
    assert page.evaluate(f"() => {PLAYER}.currentTime") == pytest.approx(13, abs=0.01)
    until(page, "player.textTracks[0].activeCues?.[0]?.text === '黄河之水天上来'")


def test_a_click_on_a_shot_seeks_to_its_first_frame_and_the_mark_follows(page):
    page.goto("resource/A")
    until(page, "player.readyState >= 1")
    pause_at_the_next_seek(page)
    page.locator(".timeline a[data-title='绿']").click()
    assert on_screen(page) == 178
    expect(page.locator("#now-playing")).to_contain_text("绿")
    page.evaluate(f"() => {PLAYER}.play()")
    expect(page.locator(".timeline a[data-title='蓝']")).to_contain_class("playing")
    expect(page.locator(".timeline a[data-title='绿']")).not_to_contain_class("playing")
    assert page.url.endswith("resource/A")


def test_a_segments_page_plays_just_its_span_each_time(page):
    page.goto("resource/A/shot-36007120")
    page.locator("h1").click()  # a browser lets nothing play before that
    for _ in range(2):
        page.evaluate(f"() => {PLAYER}.play()")
        assert page.evaluate(f"() => {PLAYER}.currentTime") >= 7.12
        until(page, "player.paused")
        assert on_screen(page) == 202
    page.locator(".timeline a[data-title='红']").click()
    expect(page.locator("h1")).to_have_text("红")


def test_sound_alone_plays_too(page):
    page.goto("resource/B")
    page.locator(".timeline a[data-title='后半']").click()
    until(page, "player.tagName === 'AUDIO' && player.currentTime > 10.1 && !player.paused")


class _Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


def test_universal_viewer_on_another_origin_seeks_to_a_range(browser, site):
    build = Path(sys.prefix) / "viewer" / "package" / "dist"
    if not build.is_dir():
        pytest.skip("needs Universal Viewer: make viewer")
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), partial(_Quiet, directory=build)) as server,
        browser.new_context() as context,
    ):
        threading.Thread(target=server.serve_forever, daemon=True).start()
        viewer = f"http://127.0.0.1:{server.server_port}/"
        page = context.new_page()
        page.route(lambda url: not url.startswith((site, viewer)), lambda route: route.abort())
        page.goto(f"{viewer}uv.html#?manifest={site}resource/A%3F_profile%3Diiif")
        page.wait_for_function("document.querySelector('video')?.readyState >= 1")
        page.evaluate("() => document.querySelector('video').onseeking = e => (window.sought = e.target.currentTime)")
        page.locator(".leftPanel .tab.on").wait_for()  # it chooses one itself once the panel has opened
        page.locator(".leftPanel .tab", has_text="Index").click()
        page.locator(".treeView a", has_text="蓝").click()
        page.wait_for_function("window.sought > 1")
        assert page.evaluate("window.sought") == pytest.approx(8.12, abs=0.3)
        server.shutdown()
