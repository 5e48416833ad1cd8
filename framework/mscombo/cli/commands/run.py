import mscombo
from mscombo.cli import identifications, options
from mscombo.cli.printing import say_written


@identifications.with_options
def command(
    design: options.DesignArgument,
    workflow: options.Workflow,
    output: options.OutputFile,
    to: options.To = None,
    settings: options.SetByModule = None,
    programs: options.Programs = None,
    jobs: options.Jobs = None,
    scheduler: options.Scheduler = None,
    cache: options.CacheFolder = None,
    timeout: options.Timeout = options.TIMEOUT,
    memory: options.Memory = None,
    rules: options.Rules = None,
    *,
    ids: identifications.Identifications,
) -> None:
    """Turn the runs of a study into one matrix, with one workflow."""
    from mscombo.files.dispatch import check_output

    options.load_programs(programs)
    check_output(output, "matrix", to, inputs=ids.files)
    matrix = mscombo.run(
        ids.added_to(mscombo.read_study(design)),
        workflow,
        settings=options.assignments(settings) | ids.settings,
        engine=options.engine_from(jobs, cache, timeout, memory, scheduler),
    )
    mscombo.write(matrix, output, to)
    say_written(matrix, output)
