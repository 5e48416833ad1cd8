"""Serve the suite on a Galaxy on loopback, or test it there. Run by the Makefile in Galaxy's venv.

This Galaxy has one user, who is its administrator, and it calls no other host.
"""

import argparse
import atexit
import contextlib
import json
import os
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
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import requests
from bioblend.galaxy import GalaxyInstance

SUITE = Path(__file__).resolve().parents[1] / "galaxy_tools"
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


def run_tests(url: str, key: str, planemo: Path, folder: Path) -> bool:
    """Run the tests of the tools and of the workflows side by side, and print the counts."""
    tools = [BIN / "galaxy-tool-test", "-u", url, "-k", key, "--parallel-tests", str(CORES)]
    commands = {"tools": [*tools, "--history-per-suite", "--no-history-cleanup", "--output-json"]}
    copy = shutil.copytree(SUITE, folder / "suite")  # planemo writes beside the workflows.
    for path in sorted(copy.glob("workflows/*.gxwf.yml")):
        commands[path.name] = [
            *(planemo, "test", path, "--engine", "external_galaxy", "--no_shed_install"),
            *("--galaxy_url", url, "--galaxy_user_key", key, "--simultaneous_uploads"),
            *("--polling_backoff", "1", "--test_output_json"),
        ]
    running = {}
    for name, command in commands.items():
        with (folder / f"{name}.log").open("w") as log:
            report = folder / f"{name}.json"
            running[name] = subprocess.Popen([*command, report], cwd=folder, stdout=log, stderr=log)
            atexit.register(running[name].kill)
    counts: Counter[bool] = Counter()
    for name, process in running.items():
        process.wait()
        report = folder / f"{name}.json"
        tests = json.loads(report.read_bytes())["tests"] if report.exists() else []
        statuses = {each["id"]: each["data"]["status"] for each in tests} or {name: "did not run"}
        for test, status in sorted(statuses.items()):
            print(f"{status:12} {test}", flush=True)
            counts[status == "success"] += 1
    # A wrapper that Galaxy cannot load has no tests to fail.
    declared = sum(
        len(ElementTree.parse(each).findall("tests/test")) for each in SUITE.glob("*.xml")
    )
    failed = declared + len(commands) - 1 - counts[True]
    print(f"{counts[True]} passed, {failed} failed")
    return not failed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--product", type=Path, required=True, help="the folder of `mscombo`")
    actions = parser.add_subparsers(dest="action", required=True)
    serve = actions.add_parser("serve")
    serve.add_argument("folder", type=Path, help="keeps the histories")
    serve.add_argument("--port", type=int, default=8080)
    actions.add_parser("test").add_argument("planemo", type=Path)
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
        passed = run_tests(url, key, arguments.planemo.absolute(), folder)
    print(f"Took {time.monotonic() - start:.0f} s")
    if not passed:
        sys.exit(f"The logs and reports are in {folder}")
    shutil.rmtree(folder)


if __name__ == "__main__":
    main()
