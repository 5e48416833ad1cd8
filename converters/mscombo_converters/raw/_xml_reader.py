"""mzML, mzXML and mzData, through pyOpenMS."""

import mscombo


def read_xml_run(source: mscombo.Source) -> mscombo.Run:
    with mscombo.capture_output():
        import pyopenms as oms

        reader = {"mzXML": oms.MzXMLFile, "mzData": oms.MzDataFile}.get(
            source.xml_root or "", oms.MzMLFile
        )()
        experiment = oms.MSExperiment()
        try:
            reader.load(str(source.path), experiment)
        except RuntimeError as error:
            raise source.error(f"the file is truncated or damaged ({error})") from None
    spectra = [each for each in experiment.iter_spectrum_views() if each.getMSLevel() == 1]
    if not spectra:
        raise source.error("holds no MS1 scans")
    return mscombo.Run.from_scans(
        mscombo.run_name(source.path),
        [(each.getRT(), *each.get_peaks()) for each in spectra],
        centroided=spectra[len(spectra) // 2].getType(True).name != "PROFILE",
    )
