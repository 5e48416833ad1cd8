"""The manual's examples work, its links lead somewhere, and its generated page is current."""

import gzip
import re
import shlex
import shutil
from pathlib import Path

import pandas as pd
import pytest
import typer
from markdown_it import MarkdownIt

import mscombo
from mscombo.app.cli import main
from mscombo.app.cli.app import build_app
from mscombo.plugins.registry import registry
from tests.commands import mscombo_command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
CLI = typer.main.get_command(build_app())
GROUPS = {"L1": "low", "L2": "mid", "L8": "high"}


def tokens(page):
    for token in MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8")):
        yield from [token, *(token.children or ())]


def blocks(page, *languages):
    code = (each for each in tokens(page) if each.type in ("fence", "code_block"))
    return [each.content for each in code if each.info in languages]


def command_lines(page):
    """The arguments of each `mscombo …` in a block, up to any pipe or redirection."""
    text = "".join(blocks(page, "", "sh", "bash", "console")).replace("\\\n", " ")
    lines = re.findall(r"(?m)^(?:\$ )?(?:\S*/)?mscombo (.*)", text)
    return [shlex.split(re.split(r" (?:>|\||&&) ", line)[0], comments=True) for line in lines]


def resolved(words):
    """The command that the first words name, and the rest of them."""
    command = CLI
    while hasattr(command, "commands") and words and re.match("[a-z]", words[0]):
        assert words[0] in command.commands, f"there is no command {words[0]!r}"
        command, words = command.commands[words[0]], words[1:]
    return command, words


def anchors(page):
    parts = list(tokens(page))
    titles = [parts[at + 1].content for at, each in enumerate(parts) if each.type == "heading_open"]
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def each_page(having=lambda page: True):
    return pytest.mark.parametrize("page", list(filter(having, PAGES)), ids=lambda page: page.name)


@each_page(command_lines)
def test_command_lines_parse(page, monkeypatch):
    monkeypatch.setattr("mscombo.plugins.user_rules.use_rules", lambda path: None)
    for words in command_lines(page):
        command, rest = resolved(words)
        if not {"--help", "--version"} & set(rest):
            command.make_context(shlex.join(words), rest)


@each_page()
def test_commands_in_the_text_exist_with_their_flags(page):
    for token in tokens(page):
        if token.type == "code_inline" and token.content.startswith("mscombo "):
            command, rest = resolved(token.content.split()[1:])
            known = {flag for each in command.params for flag in each.opts + each.secondary_opts}
            used = {word for word in rest if word.startswith("-")}
            assert used <= {*known, "--help"}, token.content


@each_page()
def test_links_resolve(page):
    targets = (each.attrs.get("href") or each.attrs.get("src") for each in tokens(page))
    for target in filter(None, targets):
        if "://" not in target:
            file, _, anchor = target.partition("#")
            path = page.parent / file if file else page
            assert path.exists(), target
            assert not anchor or anchor in anchors(path), target


def test_the_module_reference_is_current():
    written = (ROOT / "docs/modules.md").read_text(encoding="utf-8")
    current = mscombo_command("modules", "--markdown").stdout
    assert written == current, "run `mscombo modules --markdown > docs/modules.md`"


def test_the_citation_has_this_version():
    assert f"\nversion: {mscombo.__version__}\n" in (ROOT / "CITATION.cff").read_text()


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """A simulated study under the file names that the manual uses."""
    folder = tmp_path_factory.mktemp("lab")
    raw = folder / "raw"
    study = mscombo.simulate(
        raw,
        levels=(1, 2, 8),
        replicates=3,
        background_peptides=80,
        spiked_peptides=12,
        gradient=240,
    )
    truth = pd.read_csv(raw / "truth.tsv", sep="\t").rename(columns={"peptide": "sequence"})
    number = truth.groupby("spiked")["sequence"].transform(lambda names: names.factorize()[0] // 3)
    truth["protein"] = truth["spiked"].map({True: "SPIKED", False: "OTHER"}) + number.astype(str)
    lines = []
    for each in study.injections:
        name = f"{GROUPS[each.group]}_{each.run[-1]}"
        each.file.rename(raw / f"{name}.mzML")
        found = truth.loc[truth["run"] == each.run, ["sequence", "charge", "mz", "rt", "protein"]]
        mscombo.write_table(found, raw / f"{name}.tsv")
        lines.append((f"raw/{name}.mzML", GROUPS[each.group], f"raw/{name}.tsv"))
    design = pd.DataFrame(lines, columns=["file", "group", "identifications"])
    mscombo.write_table(design, folder / "design.tsv")
    mscombo.write_table(design[["file", "group"]], folder / "pilot.tsv")
    mscombo.write_table(design[["file"]].head(6).assign(group="QC"), folder / "qc.tsv")
    shutil.copy(raw / "spikes.tsv", folder)
    return folder


@pytest.fixture(scope="module")
def after_the_tutorial(lab):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(lab)
        for words in command_lines(ROOT / "docs/tutorial.md"):
            with pytest.raises(SystemExit) as stop:
                main(words)
            assert stop.value.code == 0, shlex.join(words)
    return lab


def test_the_tutorial_finds_the_spiked_proteins(after_the_tutorial):
    table = pd.read_csv(after_the_tutorial / "proteins/differential_expression.tsv", sep="\t")
    pair = table.query("first_group == 'low' and second_group == 'high'")
    assert set(pair["protein"].head(4)) == {f"SPIKED{number}" for number in range(4)}
    assert pair["log2_fold_change"].head(4).to_numpy() == pytest.approx(3, abs=0.6)


def test_the_tutorial_adjusts_for_batches_and_drops_contaminants(after_the_tutorial):
    table = pd.read_csv(after_the_tutorial / "adjusted/differential_expression.tsv", sep="\t")
    truth = pd.read_csv(after_the_tutorial / "study/truth.tsv", sep="\t")
    blank = truth[truth["run"] == "blank_b1_1"]

    def true_ion(row):
        """Isomers share their m/z, so the nearest in time counts."""
        times = blank["rt"][(blank["mz"] - row["mz"]).abs() < 0.005]
        return (times - row["rt"]).abs().idxmin() if len(times) else -1

    ions = blank.reindex(table.apply(true_ion, axis=1)).reset_index()
    spiked, found = ions["spiked"].eq(True), table["fdr"] <= 0.05
    assert (spiked & found).sum() >= 0.8 * spiked.sum() >= 8
    assert (found & ~spiked).sum() <= 0.2 * found.sum()
    assert table["log2_fold_change"][spiked].median() == pytest.approx(1, abs=0.15)
    assert (blank["intensity"] > 0).sum() > 10
    assert not (ions["intensity"] > 0).any()


@pytest.fixture(scope="module")
def example_files(after_the_tutorial):
    folder = after_the_tutorial
    first = folder / "raw/low_1.mzML"
    (folder / "sample.mzML.gz").write_bytes(gzip.compress(first.read_bytes(), 1))
    mscombo.write(mscombo.detect(mscombo.read_run(first)), folder / "a.xml")
    for search in ("a.comet.tsv", "a.msgf.tsv"):
        shutil.copy(first.with_suffix(".tsv"), folder / search)
    (folder / "mytool.xml").write_text(blocks(ROOT / "docs/conversion-rules.md", "xml")[0])
    (folder / "run1.csv").write_text("Neutral mass,z,Apex,log2 area,Protein\n1000.5,2,12.5,20,P1\n")
    return folder


@each_page(lambda page: blocks(page, "python"))
def test_python_blocks_run(page, example_files, monkeypatch):
    monkeypatch.chdir(example_files)
    entries = {key: list(rivals) for key, rivals in registry()._entries.items()}
    monkeypatch.setattr(registry(), "_entries", entries)  # An example may register a module.
    names = {"mscombo": mscombo, "__name__": "__main__"}
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), names)
