"""The papers that a tool cites: by DOI where one is known, and otherwise as BibTeX."""

import re
from collections.abc import Iterator, Sequence

from mscombo.app.galaxy.markup import Element, element
from mscombo.app.galaxy.module_fields import installed
from mscombo.plugins.module import Kind

_OURS = "mscombo: finding the label-free LC-MS workflow for your data"
_STATED_DOI = re.compile(r"\b10\.\d{4,}/\S*\w")

# Add a DOI only after seeing it beside the paper's title.
_DOIS = {
    "Abdrakhimov et al. 2021, Rapid Commun. Mass Spectrom., e9045": "10.1002/rcm.9045",
    "Ballman et al. 2004, Bioinformatics 20:2778": "10.1093/bioinformatics/bth327",
    "Bolstad et al. 2003, Bioinformatics 19:185": "10.1093/bioinformatics/19.2.185",
    "Broadhurst et al. 2018, Metabolomics 14:72": "10.1007/s11306-018-1367-3",
    "Cox et al. 2014, Mol. Cell. Proteomics 13:2513": "10.1074/mcp.M113.031591",
    "Dunn et al. 2011, Nat. Protoc. 6:1060": "10.1038/nprot.2011.335",
    "Elo et al. 2008, IEEE/ACM Trans. Comput. Biol. Bioinform. 5:423": "10.1109/tcbb.2007.1078",
    "Huber et al. 2002, Bioinformatics 18:S96": "10.1093/bioinformatics/18.suppl_1.S96",
    "Katajamaa et al. 2006, Bioinformatics 22:634": "10.1093/bioinformatics/btk039",
    "Kenar et al. 2014, Mol. Cell. Proteomics 13:348": "10.1074/mcp.M113.031278",
    "Kontou et al. 2023, J. Cheminform. 15:52": "10.1186/s13321-023-00724-w",
    "Lange et al. 2007, Bioinformatics 23:i273": "10.1093/bioinformatics/btm209",
    "Li et al. 2023, Nat. Commun. 14:4113": "10.1038/s41467-023-39889-1",
    "Mueller et al. 2007, Proteomics 7:3470": "10.1002/pmic.200700057",
    "Oba et al. 2003, Bioinformatics 19:2088": "10.1093/bioinformatics/btg287",
    "Pluskal et al. 2010, BMC Bioinformatics 11:395": "10.1186/1471-2105-11-395",
    "Riquelme et al. 2020, Metabolites 10:416": "10.3390/metabo10100416",
    "Röst et al. 2016, Nat. Methods 13:741": "10.1038/nmeth.3959",
    "Sandin et al. 2013, Mol. Cell. Proteomics 12:1407": "10.1074/mcp.O112.021907",
    "Silva et al. 2006, Mol. Cell. Proteomics 5:144": "10.1074/mcp.M500230-MCP200",
    "Smyth 2004, Stat. Appl. Genet. Mol. Biol. 3:3": "10.2202/1544-6115.1027",
    "Troyanskaya et al. 2001, Bioinformatics 17:520": "10.1093/bioinformatics/17.6.520",
    "Weisser and Choudhary 2017, J. Proteome Res. 16:2964": "10.1021/acs.jproteome.7b00248",
    "Weisser et al. 2013, J. Proteome Res. 12:1628": "10.1021/pr300992u",
    "Welch 1947, Biometrika 34:28": "10.1093/biomet/34.1-2.28",
    "Yu et al. 2025, Nat. Commun. 16:5487": "10.1038/s41467-025-60640-5",
}


def citations(kinds: Sequence[Kind]) -> Iterator[Element]:
    """mscombo itself, and each paper of the installed modules of these kinds, once."""
    modules = [each for kind in kinds for each in installed(kind)]
    papers = {paper for each in modules if each.citation for paper in each.citation.split("; ")}
    for number, paper in enumerate([_OURS, *sorted(papers)]):
        stated = _STATED_DOI.search(paper)
        if doi := stated[0] if stated else _DOIS.get(paper):
            yield element("citation", type="doi", text=doi)
        else:
            plain = paper.replace("{", "").replace("}", "").replace("&", r"\&")
            entry = f"@misc{{mscombo{number}, title = {{{{{plain}}}}}}}"
            yield element("citation", type="bibtex", text=entry)
