"""What each kind of task costs, and what the engine adds.

python benchmarks/task_costs.py DATA_FOLDER [--parts a,b] [--copies N]

`rates` gives the figures of framework/mscombo/plugins/starting_costs.py.
"""

import argparse
import hashlib
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from harness import add_selection, parser_for, print_table
from tiling import tiled

import mscombo
from mscombo.analysis.workflows.plan import Plan, judge_task
from mscombo.engine.cache import Cache
from mscombo.engine.engine import working
from mscombo.engine.eviction import evict
from mscombo.engine.task import Outcome, Task

DETECTORS = [each.name for each in mscombo.modules(["detector"])]
ALIGNERS = [each.name for each in mscombo.modules(["aligner"])]
STEPS = ("requantify", "consensus", "median", "loess", "knn", "vsn")


def rates(options: argparse.Namespace, scratch: Path) -> None:
    for number in (1, 2, 3):
        run = mscombo.read_run(options.data / f"bsa/BSA{number}.mzML")
        mscombo.write(tiled(run, options.copies, options.copies), scratch / f"{number}.mzML")
    (scratch / "design.tsv").write_text("file\tgroup\n1.mzML\ta\n2.mzML\ta\n3.mzML\ta\n")
    study = mscombo.read_study(scratch / "design.tsv")
    cache = Cache(scratch)
    with working(mscombo.Engine(cache=scratch, jobs=1)) as execute:
        plan = Plan(study, execute)

        def line(task: Task, gigabytes: float) -> list[object]:
            execute(task.inputs)
            name = " ".join([task.function.__name__, *(each.name for each in task.uses)])
            if not (cost := execute([task])[0].cost):
                return [name, "", "", ""]
            seconds, peak = cost
            return [name, f"{seconds:.2f}", f"{seconds / gigabytes:.0f}", f"{peak:.2f}"]

        def matrix(name: str) -> Task:
            return plan.matrices([mscombo.Workflow.parse(name)])[0]

        def lines() -> Iterator[list[object]]:
            reads = list(plan.raw_runs.values())
            yield line(reads[0], reads[0].arguments["file"].path.stat().st_size / 1e9)
            execute(reads)
            stored = [cache.size(each.key) / 1e9 for each in reads]
            for detector in options.detectors:
                detection = matrix(f"{detector}+native").inputs[0]
                yield line(detection, stored[0])
            for aligner in options.aligners:
                yield line(matrix(f"native+{aligner}"), sum(stored))
            for step in options.steps:
                yield line(matrix(f"native+native+{step}"), sum(stored))
            yield line(judge_task(matrix("native+native"), study, plan, 5, 1), sum(stored))

        print_table(
            "Tasks on three tiled runs of `bsa`",
            ["Task", "Seconds", "Seconds a GB", "Peak GB"],
            lines(),
        )


def fill(folder: Path, inputs: Sequence[Path], *, number: int, size: int) -> None:
    (folder / "data").write_bytes(bytes(size))


def overhead(options: argparse.Namespace, scratch: Path) -> None:
    from task_costs import fill  # Workers cannot import a function of __main__.

    def tasks(count: int, size: int) -> list[Task]:
        return [
            Task(stage="", label="", function=fill, arguments={"number": number, "size": size})
            for number in range(count)
        ]

    def line(name: str, work: Callable[[], object]) -> list[object]:
        start, cpu = time.perf_counter(), time.process_time()
        work()
        return [name, f"{time.perf_counter() - start:.3f}", f"{time.process_time() - cpu:.3f}"]

    def lines() -> Iterator[list[object]]:
        with working(mscombo.Engine(cache=scratch / "tasks", jobs=2)) as execute:
            small, large = tasks(500, 100), tasks(8, 70_000_000)
            execute(large)
            yield line("500 small tasks", lambda: execute(small))
            yield line("The same, cached", lambda: execute(small))
            yield line("8 cached results of 70 MB", lambda: execute(large))
        cache = Cache(scratch / "many")
        for number in range(50_000):
            (filled := scratch / "many/filled").mkdir(parents=True)
            cache.put(hashlib.sha1(b"%d" % number).hexdigest(), filled, Outcome(status="ok"))
        yield line("50,000 entries: measuring them all", cache.sizes)
        yield line("Checking the limit", lambda: evict(cache, cache.sizes()))
        cache.limit = 0.99 * sum(cache.sizes().values()) / 1e9
        yield line("Evicting 500 of them", lambda: evict(cache, cache.sizes()))

    print_table("The engine's own work", ["", "Elapsed (s)", "CPU of the parent (s)"], lines())


PARTS = {"rates": rates, "overhead": overhead}


def main() -> None:
    parser = parser_for(__doc__, "bsa")
    add_selection(parser, "--parts", PARTS)
    add_selection(parser, "--detectors", DETECTORS)
    add_selection(parser, "--aligners", ALIGNERS)
    add_selection(parser, "--steps", STEPS)
    parser.add_argument("--copies", type=int, default=3, help="of each run, in m/z and in time")
    options = parser.parse_args()
    for part in options.parts:
        with tempfile.TemporaryDirectory() as scratch:
            PARTS[part](options, Path(scratch))


if __name__ == "__main__":
    main()
