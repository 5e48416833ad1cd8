"""Serve the suite on a Galaxy on loopback, or test it there. Run by the Makefile in Galaxy's venv.

This Galaxy has one user, who is its administrator, and it calls no other host.
"""

import argparse
import contextlib
import functools
import json
import os
import re
import secrets
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.resources import files
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import requests
from beaker.cache import CacheManager
from bioblend.galaxy import GalaxyInstance

Test = Callable[[], dict[str, str]]

ROOT = Path(__file__).resolve().parents[1]
SUITE, GOLDEN = ROOT / "galaxy_tools", ROOT / "tests" / "golden"
RELEASED = ROOT / "tests" / "framework" / "app" / "galaxy" / "released"
"""The workflows of release 0.1 with their tests, which never change."""
RELEASED_DATATYPES = {"mscombo.featurelist": "list.xml", "mscombo.featurematrix": "matrix.xml"}
BIN = Path(sys.executable).parent
USER = "user@example.org"
STARTUP_SECONDS = 600
CORES = os.cpu_count() or 1
SWITCHED_OFF = (
    "conda_auto_init",
    "conda_auto_install",
    "enable_celery_tasks",
    "enable_mulled_containers",
    "enable_old_display_applications",
    "involucro_auto_init",
    "tool_training_recommendations",
)


def configuration(folder: Path, url: str, product: Path) -> dict[str, Any]:
    """Galaxy's settings. The files that they name are written to the folder."""

    def written(name: str, text: str) -> str:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
        return str(folder / name)

    version = ElementTree.parse(SUITE / "macros.xml").findtext("token[@name='@TOOL_VERSION@']")
    written(f"packages/mscombo/{version}/env.sh", f'PATH={shlex.quote(str(product))}:"$PATH"\n')
    upload = files("galaxy.tools") / "bundled/data_source/upload.xml"
    toolbox = written("upload_conf.xml", f'<toolbox><tool file="{upload}"/></toolbox>')
    datatypes = files("galaxy.config") / "sample/datatypes_conf.xml.sample"
    runner = {"load": "galaxy.jobs.runners.local:LocalJobRunner", "workers": CORES}
    environments = {"local": {"runner": "local", "local_slots": min(CORES, 2)}}
    return dict.fromkeys(SWITCHED_OFF, False) | {
        "data_dir": str(folder / "data"),
        "managed_config_dir": str(folder / "config"),
        "database_connection": f"sqlite:///{folder}/galaxy.sqlite?isolation_level=IMMEDIATE",
        "tool_config_file": f"{toolbox},{SUITE}/config/tool_conf.xml",
        "datatypes_config_file": f"{datatypes},{SUITE}/config/datatypes_conf.xml",
        "sanitize_allowlist_file": str(
            shutil.copy(SUITE / "config/sanitize_allowlist.txt", folder)
        ),
        "tool_sheds_config_file": written("tool_sheds.xml", "<tool_sheds/>"),
        # Galaxy's own data tables are fetched from another host at the start.
        "tool_data_table_config_path": written("tables.xml", "<tables/>"),
        **citation_cache(folder / "citations"),
        "dependency_resolvers": [{"type": "galaxy_packages"}],
        "tool_dependency_dir": str(folder / "packages"),
        "id_secret": secrets.token_hex(16),
        "bootstrap_admin_api_key": secrets.token_hex(16),
        "admin_users": USER,
        "single_user": USER,
        "galaxy_infrastructure_url": url,
        "job_config": {
            "runners": {"local": runner},
            "execution": {"default": "local", "environments": environments},
        },
    }


def citation_cache(folder: Path) -> dict[str, str]:
    """The settings of a cache that has every DOI, which Galaxy would otherwise ask doi.org for."""
    places = {"data_dir": str(folder / "data"), "lock_dir": str(folder / "locks")}
    cache = CacheManager(type="file", **places).get_cache("doi")
    wrappers = map(ElementTree.parse, SUITE.glob("*.xml"))
    for doi in {
        each.text for tree in wrappers for each in tree.iterfind(".//citation[@type='doi']")
    }:
        cache.put(doi, f"@misc{{{doi}, title = {{{doi}}}, doi = {{{doi}}}}}")
    return {f"citation_cache_{key}": value for key, value in places.items()}


@contextlib.contextmanager
def galaxy(folder: Path, port: int, product: Path) -> Iterator[tuple[subprocess.Popen, str, str]]:
    """A running Galaxy: its process, its address and its user's API key."""
    with socket.create_server(("127.0.0.1", port)) as probe:  # Fails if the port is taken.
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    url, log = f"http://{address}", folder / "galaxy.log"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    settings = configuration(folder, url, product)
    (folder / "galaxy.yml").write_text(json.dumps({"galaxy": settings}, indent=2))
    print(f"Starting Galaxy; its log is {log}", flush=True)
    with log.open("w") as output:
        server = subprocess.Popen(
            [BIN / "galaxy-web", "-c", folder / "galaxy.yml", "-b", address],
            cwd=folder,
            env=os.environ
            | {"VIRTUAL_ENV": str(BIN.parent), "PATH": f"{BIN}:{os.environ['PATH']}"},
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        wait_for(server, url, log)
        users = GalaxyInstance(url, settings["bootstrap_admin_api_key"]).users
        known = users.get_users(f_email=USER)
        user = known[0] if known else users.create_local_user("user", USER, secrets.token_hex(16))
        yield server, url, users.create_user_apikey(user["id"])
    finally:
        stop(server)


def wait_for(server: subprocess.Popen, url: str, log: Path) -> None:
    deadline = time.monotonic() + STARTUP_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(requests.RequestException):
            if requests.get(f"{url}/api/version", timeout=5).ok:
                return
        time.sleep(1)
    sys.exit(f"Galaxy did not start; see {log}")


def stop(server: subprocess.Popen) -> None:
    for ending in (signal.SIGTERM, signal.SIGKILL):
        with contextlib.suppress(ProcessLookupError, subprocess.TimeoutExpired):
            os.killpg(server.pid, ending)
            server.wait(20)


def workflows_in(folder: Path) -> dict[str, Path]:
    """The workflows to test, by name, in a copy of the suite: planemo writes beside them."""
    copy = shutil.copytree(SUITE, folder / "suite")
    shutil.copytree(RELEASED, copy / "released")
    return {
        f"{path.parent.name}/{path.name.removesuffix('.gxwf.yml')}": path
        for path in sorted(copy.glob("*/*.gxwf.yml"))
    }


def repeats_a_release(workflow: Path) -> bool:
    """Whether a released workflow runs the same jobs, and checks the same results."""

    def texts(folder: Path) -> list[str]:
        paths = sorted(folder.glob(f"{workflow.stem}*"))
        return [re.sub(r"tool_version: .*", "", each.read_text()) for each in paths]

    return workflow.parent.name != RELEASED.name and texts(workflow.parent) == texts(RELEASED)


def takes_dataset(url: str, key: str, datatype: str) -> bool:
    """Whether a form offers a dataset of a datatype of release 0.1, and the tool reads it."""
    file, tool, field = RELEASED_DATATYPES[datatype], "mscombo_convert", "source"
    client = GalaxyInstance(url, key)
    history = client.histories.create_history(datatype)["id"]
    (dataset,) = client.tools.upload_file(str(GOLDEN / file), history, file_type=datatype)[
        "outputs"
    ]
    stored = client.datasets.wait_for_dataset(dataset["id"], check=False)
    form = client.tools.build(tool, history_id=history)
    (offered,) = (each["options"]["hda"] for each in form["inputs"] if each["name"] == field)
    if stored["extension"] != datatype or dataset["id"] not in [each["id"] for each in offered]:
        return False
    inputs = {field: {"src": "hda", "id": dataset["id"]}}
    (result,) = client.tools.run_tool(history, tool, inputs)["outputs"]
    made = client.datasets.wait_for_dataset(result["id"], check=False)
    return (made["state"], made["extension"]) == ("ok", "xml") and made["file_size"] > 0


def statuses_of(command: list[Any], folder: Path, name: str, expected: int) -> dict[str, str]:
    """Run a command that takes the path of its report last, and return each test's status."""
    stem = name.replace("/", "-")
    report = folder / f"{stem}.json"
    with (folder / f"{stem}.log").open("w") as log:
        subprocess.run([*command, report], cwd=folder, stdout=log, stderr=log)
    tests = json.loads(report.read_bytes())["tests"] if report.exists() else []
    statuses = [each["data"]["status"] for each in sorted(tests, key=lambda each: each["id"])]
    # A wrapper that Galaxy cannot load has no tests to fail.
    statuses += ["did not run"] * (expected - len(statuses))
    return {f"{name} {number}": status for number, status in enumerate(statuses, 1)}


def tests_of(url: str, key: str, planemo: Path, folder: Path) -> dict[str, Test]:
    """Every test by name. The workflows take longest, so they come first."""
    tests: dict[str, Test] = {}
    for name, path in workflows_in(folder).items():
        command = [
            *(planemo, "test", path, "--engine", "external_galaxy", "--no_shed_install"),
            *("--galaxy_url", url, "--galaxy_user_key", key, "--simultaneous_uploads"),
            *("--polling_backoff", "1", "--test_output_json"),
        ]
        if not repeats_a_release(path):
            tests[name] = functools.partial(statuses_of, command, folder, name, 1)
    for path in sorted(SUITE.glob("mscombo_*.xml")):
        command = [
            *(BIN / "galaxy-tool-test", "-u", url, "-k", key, "-t", path.stem),
            *("--history-per-test-case", "--no-history-cleanup", "--output-json"),
        ]
        declared = len(ElementTree.parse(path).findall("tests/test"))
        tests[path.stem] = functools.partial(statuses_of, command, folder, path.stem, declared)
    tests["released/datatypes"] = lambda: {
        f"released/datatypes {each}": "success" if takes_dataset(url, key, each) else "failure"
        for each in RELEASED_DATATYPES
    }
    return tests


def run_tests(url: str, key: str, planemo: Path, folder: Path, only: Sequence[str]) -> bool:
    """Run the tests whose names hold any of the words, or else all, and print the counts."""
    tests = tests_of(url, key, planemo, folder)
    if unknown := [word for word in only if not any(word in name for name in tests)]:
        sys.exit(f"No test is called {', '.join(unknown)}; there are {', '.join(tests)}")
    chosen = [name for name in tests if not only or any(word in name for word in only)]
    loaded = {each["id"] for each in GalaxyInstance(url, key).tools.get_tools()}
    counts: Counter[bool] = Counter()

    def record(statuses: dict[str, str]) -> None:
        for test, status in statuses.items():
            print(f"{status:12} {test}", flush=True)
            counts[status == "success"] += 1

    missing = sorted({path.stem for path in SUITE.glob("mscombo_*.xml")} - loaded)
    record(dict.fromkeys(missing, "not loaded") or {"all tools load": "success"})
    # A test waits for much of its time, so more run at once than there are cores.
    pool = ThreadPoolExecutor(2 * CORES)
    try:
        running = {pool.submit(tests[name]): name for name in chosen}
        for each in as_completed(running):
            error = each.exception()
            record({f"{running[each]}: {error}": "error"} if error else each.result())
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    print(f"{counts[True]} passed, {counts[False]} failed")
    return not counts[False]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--product", type=Path, required=True, help="the folder of `mscombo`")
    actions = parser.add_subparsers(dest="action", required=True)
    serve = actions.add_parser("serve")
    serve.add_argument("folder", type=Path, help="keeps the histories")
    serve.add_argument("--port", type=int, default=8080)
    test = actions.add_parser("test")
    test.add_argument("planemo", type=Path)
    test.add_argument("only", nargs="*", help="parts of the names of the tests to run")
    arguments = parser.parse_args()
    product = arguments.product.absolute()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # Galaxy must stop with this script.

    if arguments.action == "serve":
        with (
            contextlib.suppress(KeyboardInterrupt),
            galaxy(arguments.folder.absolute(), arguments.port, product) as (server, url, key),
        ):
            print(f"Galaxy is at {url} (API key {key}). Stop it with Ctrl-C.", flush=True)
            sys.exit(server.wait())
        return
    start, folder = time.monotonic(), Path(tempfile.mkdtemp(prefix="mscombo-galaxy-"))
    with galaxy(folder, 0, product) as (_, url, key):
        passed = run_tests(url, key, arguments.planemo.absolute(), folder, arguments.only)
    print(f"Took {time.monotonic() - start:.0f} s")
    if not passed:
        sys.exit(f"The logs and reports are in {folder}")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
