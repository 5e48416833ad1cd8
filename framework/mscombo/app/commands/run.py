import mscombo
from mscombo.app.commands.shared import options
from mscombo.app.commands.shared.engine import EngineOptions
from mscombo.app.commands.shared.identifications import IdentificationOptions
from mscombo.app.commands.shared.printing import say_written


def command(
    design: options.DesignArgument,
    workflow: options.Workflow,
    output: options.OutputFile,
    group_by: options.GroupBy = None,
    to: options.To = None,
    settings: options.SetByModule = None,
    programs: options.Programs = None,
    rules: options.Rules = None,
    *,
    ids: IdentificationOptions,
    engine: EngineOptions,
) -> None:
    """Turn the runs of a study into one matrix, with one workflow."""
    from mscombo.plugins.dispatch import check_output

    options.load_programs(programs)
    study = ids.added_to(mscombo.read_study(design, group_by=group_by))
    listed = [path for each in study.injections for path in (each.file, *each.identifications)]
    check_output(output, "matrix", to, inputs=[design, *listed])
    matrix = mscombo.run(
        study,
        workflow,
        settings=options.assignments(settings) | ids.settings,
        engine=engine,
    )
    mscombo.write(matrix, output, to, study=study)
    say_written(matrix, output)
