<!-- Written by `mscombo galaxy export`. Do not edit. -->
<macros>
    <token name="@TOOL_VERSION@">0.2.0</token>
    <token name="@VERSION_SUFFIX@">0</token>
    <token name="@PROFILE@">25.0</token>
    <xml name="aligner">
        <conditional name="aligner">
            <param name="module" type="select" label="Aligner">
                <option value="mzmine-join">mzmine-join: Join each run to a growing master list, best pairs first, without correcting drift.</option>
                <option value="mzmine-ransac">mzmine-ransac: Correct each run's drift from the master list by RANSAC and a polynomial, then join it.</option>
                <option value="native" selected="true">native: Correct drift and mass error without a reference run, and link features by their odds.</option>
                <option value="openms-kd">openms-kd: Correct drift by LOWESS on unambiguous groups, then link neighbours through a k-d tree.</option>
                <option value="openms-qt">openms-qt: Correct drift linearly by pose clustering, then link by quality-threshold clustering.</option>
                <option value="proteios">proteios: Align the most similar runs in pairs, with tolerances that each pair's landmarks give.</option>
                <option value="superhirn">superhirn: Merge the most similar runs first, each time correcting drift by iterative LOWESS.</option>
                <option value="warp2d">warp2d: Warp each run to a reference for the greatest peak overlap, then match from the tallest down.</option>
            </param>
            <when value="mzmine-join">
                <section name="parameters" title="Parameters of mzmine-join">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_weight" type="float" value="1.0" min="0.0" label="m/z weight" help="Weight of closeness in m/z in the score of a pair."/>
                    <param name="rt_weight" type="float" value="1.0" min="0.0" label="Retention time weight" help="Weight of closeness in time in the score of a pair."/>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of a feature and its row, drift included. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                </section>
            </when>
            <when value="mzmine-ransac">
                <section name="parameters" title="Parameters of mzmine-ransac">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_weight" type="float" value="1.0" min="0.0" label="m/z weight" help="Weight of closeness in m/z in the score of a pair."/>
                    <param name="rt_weight" type="float" value="1.0" min="0.0" label="Retention time weight" help="Weight of closeness in time in the score of a pair."/>
                    <param name="rt_drift" type="float" min="0.0" label="Retention time drift (s)" optional="true" help="Largest time difference of partners before correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of partners after correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="iterations" type="integer" value="5000" min="1" label="Iterations" help="Most random samples per run; fewer are drawn once the best is 99.9% sure."/>
                    <param name="degree" type="integer" value="12" min="1" max="20" label="Degree" help="Highest degree of the polynomial; 1 is a straight line."/>
                    <param name="anchors" type="integer" value="2000" min="10" label="Anchors" help="How many of each run's strongest features the correction is fitted to."/>
                    <param name="seed" type="integer" value="0" min="0" label="Seed" help="Seed of the random samples."/>
                </section>
            </when>
            <when value="native">
                <section name="parameters" title="Parameters of native">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Farthest that a feature's drift-corrected time may lie from its row's. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="use_intensity" type="boolean" checked="true" label="Use intensity" help="Prefer partners of similar intensity."/>
                </section>
            </when>
            <when value="openms-kd">
                <section name="parameters" title="Parameters of openms-kd">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_drift" type="float" min="0.0" label="Retention time drift (s)" optional="true" help="Largest time difference of partners before correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of partners after correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="ignore_charge" type="boolean" checked="false" label="Ignore charge" help="Link features whose charges differ."/>
                    <param name="span" type="float" value="0.3" min="0.0" max="1.0" label="Span" help="Share of the anchors in each local fit of the drift.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                </section>
            </when>
            <when value="openms-qt">
                <section name="parameters" title="Parameters of openms-qt">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_drift" type="float" min="0.0" label="Retention time drift (s)" optional="true" help="Largest time difference of partners before correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of partners after correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="ignore_charge" type="boolean" checked="false" label="Ignore charge" help="Link features whose charges differ."/>
                    <param name="anchors" type="integer" value="1000" min="10" label="Anchors" help="How many of each run's strongest features the correction is fitted to."/>
                </section>
            </when>
            <when value="proteios">
                <section name="parameters" title="Parameters of proteios">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_drift" type="float" min="0.0" label="Retention time drift (s)" optional="true" help="Largest time difference of partners before correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of partners after correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="landmarks" type="select" label="Landmarks" help="Correct times by shared identities, by abundant features, or by both.">
                        <option value="combined" selected="true">combined</option>
                        <option value="identity">identity</option>
                        <option value="tolerance">tolerance</option>
                    </param>
                    <param name="min_landmarks" type="integer" value="20" min="4" label="Minimum landmarks" help="Fewest features that two runs must share to be aligned with each other."/>
                    <param name="span" type="float" min="0.0" max="1.0" label="Span" optional="true" help="Share of the landmarks in each local fit of the drift. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_alignments" type="integer" value="5" min="1" label="Minimum alignments" help="Number of other runs that each run is to be aligned with."/>
                    <param name="max_alignments" type="integer" min="1" label="Maximum alignments" optional="true" help="Most runs that one run is aligned with; by default three times the least. If empty, it is chosen from the data."/>
                    <param name="match_fractions" type="boolean" checked="false" label="Match fractions" help="Also match runs of different fractions."/>
                </section>
            </when>
            <when value="superhirn">
                <section name="parameters" title="Parameters of superhirn">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_drift" type="float" min="0.0" label="Retention time drift (s)" optional="true" help="Largest time difference of partners before correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of partners after correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="span" type="float" value="0.1" min="0.0" max="1.0" label="Span" help="Share of the common features in each local fit and sliding window.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="anchors" type="integer" value="2000" min="10" label="Anchors" help="How many of each run's strongest features the correction is fitted to."/>
                </section>
            </when>
            <when value="warp2d">
                <section name="parameters" title="Parameters of warp2d">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_drift" type="float" min="0.0" label="Retention time drift (s)" optional="true" help="Largest time difference of partners before correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of partners after correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="segments" type="integer" value="20" min="1" max="500" label="Segments" help="Number of straight pieces of the warp."/>
                    <param name="segment_points" type="integer" value="100" min="2" max="1000" label="Segment points" help="Steps per segment; the ends of a segment move by whole steps."/>
                    <param name="slack" type="float" value="0.3" min="0.0" max="0.9" label="Slack" help="Share of its length by which a segment may grow or shrink.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peaks_per_segment" type="integer" value="100" min="1" label="Peaks per segment" help="How many of each segment's tallest features steer the warp."/>
                    <param name="height_power" type="float" value="0.25" min="0.0" max="1.0" label="Height power" help="Power of a feature's height in the overlap; 1 as published."/>
                </section>
            </when>
        </conditional>
    </xml>
    <xml name="detector">
        <conditional name="detector">
            <param name="module" type="select" label="Detector">
                <option value="mzmine">mzmine: Link the points above a threshold from scan to scan, for as long as they rise, then fall.</option>
                <option value="native" selected="true">native: Mass traces, split into peaks and gathered into isotope envelopes by likelihood.</option>
                <option value="nm-rules">nm-rules: Signal that stays above M times its m/z channel's baseline for N consecutive scans.</option>
                <option value="openms-biosaur2">openms-biosaur2: Link centroids into hills, and co-eluting hills into peptide isotope patterns.</option>
                <option value="openms-centroided">openms-centroided: Grow features from high-scoring seeds, and fit an averagine and elution model to each.</option>
                <option value="openms-metabo">openms-metabo: Trace masses, split the traces into elution peaks and gather those into isotope patterns.</option>
                <option value="superhirn">superhirn: Fit isotope templates to each scan, then cluster the monoisotopic peaks over time.</option>
            </param>
            <when value="mzmine">
                <section name="parameters" title="Parameters of mzmine">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="picker" type="select" label="Picker" help="How peaks are found in a scan; auto is recursive-threshold for profile data.">
                        <option value="auto" selected="true">auto</option>
                        <option value="centroid">centroid</option>
                        <option value="recursive-threshold">recursive-threshold</option>
                    </param>
                    <param name="max_mz_width" type="float" min="0.0" label="Maximum m/z width (Da)" optional="true" help="Profile regions wider than this are split at their minimum. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="bin_width" type="float" min="1e-06" label="Bin width (Da)" optional="true" help="Width of the m/z bins that have a threshold each. If empty, it is chosen from the data."/>
                    <param name="threshold_quantile" type="float" value="0.75" min="0.0" max="1.0" label="Threshold quantile" help="Quantile of a bin's chromatogram that a point must exceed."/>
                    <param name="intensity_tolerance" type="float" value="0.5" min="0.0" max="1.0" label="Intensity tolerance" help="Share by which a peak may dip and still count as rising, then falling."/>
                    <param name="max_gap" type="integer" value="1" min="0" max="100" label="Maximum gap" help="Scans in a row that a peak may miss."/>
                    <param name="min_duration" type="float" min="0.0" label="Minimum duration (s)" optional="true" help="Shortest time from a peak's first point to its last. If empty, it is chosen from the data."/>
                    <param name="min_signal_to_noise" type="float" value="2.0" min="0.0" label="Minimum signal to noise" help="Height that a peak needs, in thresholds of its bin."/>
                    <param name="deisotope" type="boolean" checked="true" label="Deisotope" help="Reduce each isotope pattern to its lightest peak."/>
                    <param name="max_charge" type="integer" value="6" min="1" max="30" label="Maximum charge" help="Highest charge to consider in deisotoping."/>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Greatest distance between the apexes of isotopes. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                </section>
            </when>
            <when value="native">
                <section name="parameters" title="Parameters of native">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_charge" type="integer" value="8" min="1" max="30" label="Maximum charge" help="Highest charge to consider."/>
                    <param name="max_gap" type="integer" min="0" max="100" label="Maximum gap" optional="true" help="Scans in a row that a mass trace may miss. If empty, it is chosen from the data."/>
                    <param name="valley" type="float" value="0.7" min="0.0" max="1.0" label="Valley" help="Two peaks are split where the trace falls to this share of the lower one.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_evidence" type="float" value="2.0" min="0.0" label="Minimum evidence" help="Log likelihood ratio that an isotope envelope needs."/>
                    <param name="min_signal_to_noise" type="float" value="1.5" min="0.0" label="Minimum signal to noise" help="Height, in noise levels, that a peak without isotopes needs."/>
                    <param name="min_peak_quality" type="float" value="6.0" min="0.0" label="Minimum peak quality" help="Height over local noise and background that a peak needs; 0 keeps background too."/>
                    <param name="lone_peaks" type="boolean" checked="true" label="Lone peaks" help="Report peaks without isotopes, with charge 0."/>
                </section>
            </when>
            <when value="nm-rules">
                <section name="parameters" title="Parameters of nm-rules">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="m" type="float" value="2.0" min="1.0" label="M" help="How many times the baseline a peak must exceed."/>
                    <param name="n" type="integer" min="1" max="100000" label="N" optional="true" help="Consecutive scans for which it must do so. If empty, it is chosen from the data."/>
                    <param name="baseline_window" type="float" value="20.0" min="0.0" max="10000.0" label="Baseline window (peak widths)" help="Span of the baseline's running median.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                </section>
            </when>
            <when value="openms-biosaur2">
                <section name="parameters" title="Parameters of openms-biosaur2">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Centroids up to this intensity are ignored; by default all are used. If empty, it is chosen from the data."/>
                    <param name="max_charge" type="integer" value="6" min="1" max="30" label="Maximum charge" help="Highest charge to look for."/>
                    <param name="min_scans" type="integer" value="2" min="1" label="Minimum scans" help="Fewest scans in a hill."/>
                    <param name="valley_factor" type="float" value="1.3" min="1.0" label="Valley factor" help="A hill is split where both sides rise this far above a valley."/>
                    <param name="quantity" type="select" label="Quantity" help="What the intensity is.">
                        <option value="area" selected="true">area</option>
                        <option value="height">height</option>
                    </param>
                    <param name="quantified_isotopes" type="integer" value="1" min="0" max="20" label="Quantified isotopes" help="How many isotopes are summed for the intensity; 0 for all."/>
                </section>
            </when>
            <when value="openms-centroided">
                <section name="parameters" title="Parameters of openms-centroided">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_charge" type="integer" value="4" min="1" max="30" label="Maximum charge" help="Highest charge to look for, as far as the m/z tolerance allows."/>
                    <param name="seed_score" type="float" value="0.8" min="0.0" max="1.0" label="Seed score" help="Lowest score of a centroid that starts a feature."/>
                    <param name="min_score" type="float" value="0.7" min="0.0" max="1.0" label="Minimum score" help="Lowest quality of a fitted feature."/>
                    <param name="tailing" type="boolean" checked="false" label="Tailing" help="Fit tailing peaks (EGH) instead of Gaussians."/>
                </section>
            </when>
            <when value="openms-metabo">
                <section name="parameters" title="Parameters of openms-metabo">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_charge" type="integer" value="4" min="1" max="30" label="Maximum charge" help="Highest charge to look for."/>
                    <param name="min_signal_to_noise" type="float" value="3.0" min="0.0" label="Minimum signal to noise" help="How far the apex of a trace must rise above the noise."/>
                    <param name="isotope_model" type="select" label="Isotope model" help="Which isotope ratios a pattern must have.">
                        <option value="metabolites">metabolites</option>
                        <option value="peptides">peptides</option>
                        <option value="none" selected="true">none</option>
                    </param>
                    <param name="lone_peaks" type="boolean" checked="true" label="Lone peaks" help="Keep features without a second isotope."/>
                </section>
            </when>
            <when value="superhirn">
                <section name="parameters" title="Parameters of superhirn">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_charge" type="integer" value="6" min="1" max="30" label="Maximum charge" help="Highest charge to consider."/>
                    <param name="intensity_tolerance" type="float" value="0.7" min="0.0" max="10.0" label="Intensity tolerance" help="Share by which an isotope may exceed its template before the excess is another ion's.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_gap" type="integer" min="0" max="1000" label="Maximum gap" optional="true" help="Scans in a row that a cluster may miss. If empty, it is chosen from the data."/>
                    <param name="min_scans" type="integer" min="1" label="Minimum scans" optional="true" help="Monoisotopic peaks that a cluster needs. If empty, it is chosen from the data."/>
                    <param name="min_signal_to_noise" type="float" value="3.0" min="0.0" label="Minimum signal to noise" help="Intensity, in noise levels, that a pattern needs at its apex."/>
                    <param name="valley" type="float" value="0.4" min="0.0" max="1.0" label="Valley" help="A cluster is cut where it falls to this share of the maxima on both sides; 0 for never."/>
                </section>
            </when>
        </conditional>
    </xml>
    <xml name="form">
        <configfiles>
            <inputs name="form" data_style="staging_path_and_source_path"/>
        </configfiles>
    </xml>
    <xml name="input_format">
        <param name="input_format" type="select" label="Input format" optional="true" help="If empty, it is recognised from the content.">
            <option value="alphapept">alphapept</option>
            <option value="alphapept-proteins">alphapept-proteins</option>
            <option value="alphapept-raw">alphapept-raw</option>
            <option value="apml">apml</option>
            <option value="asari">asari</option>
            <option value="consensusxml">consensusxml</option>
            <option value="csv">csv</option>
            <option value="diann">diann</option>
            <option value="diann-matrix">diann-matrix</option>
            <option value="diann-parquet">diann-parquet</option>
            <option value="diann-raw">diann-raw</option>
            <option value="dinosaur">dinosaur</option>
            <option value="dinosaur-minutes">dinosaur-minutes</option>
            <option value="dinosaur-seconds">dinosaur-seconds</option>
            <option value="featurexml">featurexml</option>
            <option value="flashlfq">flashlfq</option>
            <option value="flashlfq-peaks">flashlfq-peaks</option>
            <option value="fragpipe">fragpipe</option>
            <option value="fragpipe-raw">fragpipe-raw</option>
            <option value="identification-table">identification-table</option>
            <option value="idxml">idxml</option>
            <option value="long-tsv">long-tsv</option>
            <option value="masscube">masscube</option>
            <option value="maxquant">maxquant</option>
            <option value="maxquant-evidence">maxquant-evidence</option>
            <option value="maxquant-ibaq">maxquant-ibaq</option>
            <option value="maxquant-raw">maxquant-raw</option>
            <option value="msdial">msdial</option>
            <option value="msdial-peaks">msdial-peaks</option>
            <option value="msinspect">msinspect</option>
            <option value="msstats">msstats</option>
            <option value="mzdata">mzdata</option>
            <option value="mzidentml">mzidentml</option>
            <option value="mzmine">mzmine</option>
            <option value="mzmine3">mzmine3</option>
            <option value="mzml">mzml</option>
            <option value="mztab">mztab</option>
            <option value="mztab-m">mztab-m</option>
            <option value="mztab-peptides">mztab-peptides</option>
            <option value="mztab-proteins">mztab-proteins</option>
            <option value="mztab-small-molecules">mztab-small-molecules</option>
            <option value="mzxml">mzxml</option>
            <option value="netcdf">netcdf</option>
            <option value="parquet">parquet</option>
            <option value="peaks">peaks</option>
            <option value="pepxml">pepxml</option>
            <option value="progenesis">progenesis</option>
            <option value="progenesis-raw">progenesis-raw</option>
            <option value="proline">proline</option>
            <option value="proline-raw">proline-raw</option>
            <option value="proteinquantifier">proteinquantifier</option>
            <option value="proteios">proteios</option>
            <option value="proteome-discoverer">proteome-discoverer</option>
            <option value="proteome-discoverer-raw">proteome-discoverer-raw</option>
            <option value="sage">sage</option>
            <option value="sdrf">sdrf</option>
            <option value="thermo">thermo</option>
            <option value="tsv">tsv</option>
            <option value="vendor">vendor</option>
            <option value="w4m">w4m</option>
            <option value="xcms">xcms</option>
            <option value="xcms-features">xcms-features</option>
            <option value="xml">xml</option>
        </param>
    </xml>
    <xml name="limits">
        <section name="limits" title="Limits">
            <param name="timeout" type="float" value="3600.0" min="0.0" label="Time limit for one task (s)" help="A task that takes longer is stopped, and its workflow fails." optional="true">
                <validator type="in_range" min="0.0" exclude_min="true"/>
            </param>
            <param name="memory" type="float" min="0.0" label="Memory that one task may use (GB)" optional="true" help="If empty, no limit.">
                <validator type="in_range" min="0.0" exclude_min="true"/>
            </param>
        </section>
    </xml>
    <xml name="list_formats">
        <change_format>
            <when input="to" value="apml" format="xml"/>
            <when input="to" value="csv" format="csv"/>
            <when input="to" value="featurexml" format="featurexml"/>
            <when input="to" value="msinspect" format="tabular"/>
            <when input="to" value="mzmine" format="csv"/>
            <when input="to" value="mztab" format="mztab"/>
            <when input="to" value="mztab-m" format="mztab2"/>
            <when input="to" value="parquet" format="parquet"/>
            <when input="to" value="tsv" format="tabular"/>
        </change_format>
    </xml>
    <xml name="matching">
        <section name="matching" title="Filtering and matching of identifications">
            <param name="fdr" type="float" value="0.01" min="0.0" max="1.0" label="False discovery rate" help="It applies to peptide-spectrum matches (PSMs)." optional="true"/>
            <param name="min_probability" type="float" min="0.0" max="1.0" label="Lowest PSM probability" optional="true" help="It replaces the false discovery rate for searches that give probabilities."/>
            <param name="decoy_prefix" type="text" label="Prefix of decoy accessions" optional="true" help="If empty, 'DECOY_', 'rev_' and the like.">
                <sanitizer sanitize="false"/>
            </param>
            <param name="mz_tolerance_ppm" type="float" min="0.0" label="Largest m/z error between a PSM and its feature (ppm)" optional="true" help="If empty, measured in the data.">
                <validator type="in_range" min="0.0" exclude_min="true"/>
            </param>
            <param name="mz_tolerance" type="float" min="0.0" label="Largest m/z error between a PSM and its feature (Da)" optional="true" help="If empty, measured in the data.">
                <validator type="in_range" min="0.0" exclude_min="true"/>
            </param>
            <param name="rt_tolerance" type="float" min="0.0" label="Time by which a PSM may lie outside its feature (s)" optional="true" help="If empty, derived from the peak width."/>
        </section>
    </xml>
    <xml name="matrix_formats">
        <change_format>
            <when input="to" value="apml" format="xml"/>
            <when input="to" value="consensusxml" format="consensusxml"/>
            <when input="to" value="csv" format="csv"/>
            <when input="to" value="long-tsv" format="tabular"/>
            <when input="to" value="msstats" format="csv"/>
            <when input="to" value="mzmine" format="csv"/>
            <when input="to" value="mztab" format="mztab"/>
            <when input="to" value="mztab-m" format="mztab2"/>
            <when input="to" value="mztab-peptides" format="mztab"/>
            <when input="to" value="mztab-proteins" format="mztab"/>
            <when input="to" value="mztab-small-molecules" format="mztab"/>
            <when input="to" value="parquet" format="parquet"/>
            <when input="to" value="tsv" format="tabular"/>
            <when input="to" value="w4m-samples" format="tabular"/>
        </change_format>
    </xml>
    <xml name="pipeline">
        <conditional name="pipeline">
            <param name="module" type="select" label="Pipeline">
                <option value="asari" selected="true">asari: Align the runs' mass tracks, find peaks in their sum, and integrate them in every run.</option>
                <option value="masscube">masscube: Cut all mass traces into peaks, match those across runs, filter by shape and fill gaps.</option>
                <option value="tidyms">tidyms: Find peaks in regions of interest, cluster them across runs, and fill the gaps.</option>
            </param>
            <when value="asari">
                <section name="parameters" title="Parameters of asari">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_height" type="float" value="3.0" min="0.0" label="Minimum height" help="Lowest peak, in noise levels (asari's min_peak_height).">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_intensity" type="float" value="0.5" min="0.0" label="Minimum intensity" help="Weakest centroid, in noise levels (asari's min_intensity_threshold).">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_peak_shape" type="float" value="0.5" min="0.0" max="1.0" label="Minimum peak shape" help="Least goodness of a Gaussian fit (asari's gaussian_shape)."/>
                    <param name="table" type="select" label="Table" help="Which of asari's tables to take: the filtered one that it advises, or all.">
                        <option value="preferred" selected="true">preferred</option>
                        <option value="full">full</option>
                    </param>
                </section>
            </when>
            <when value="masscube">
                <section name="parameters" title="Parameters of masscube">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_intensity" type="float" min="0.0" label="Minimum intensity" optional="true" help="Weakest centroid, in noise levels (MassCube's ms1_abs_int_tol). If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_peak_shape" type="float" value="0.7" min="0.0" max="1.0" label="Minimum peak shape" help="Least similarity to a Gaussian (MassCube's gaussian_similarity_tol)."/>
                    <param name="rt_tolerance" type="float" min="0.0" max="120.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of partners after correction. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="fill_gaps" type="boolean" checked="true" label="Fill gaps" help="Fill gaps with the highest centroid nearby."/>
                </section>
            </when>
            <when value="tidyms">
                <section name="parameters" title="Parameters of tidyms">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="noise" type="float" min="0.0" label="Noise" optional="true" help="Intensity of a centroid at the noise level. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_height" type="float" value="5.0" min="0.0" label="Minimum height" help="Lowest top of a trace, in noise levels (TidyMS's min_intensity)."/>
                    <param name="min_signal_to_noise" type="float" value="5.0" min="0.0" label="Minimum signal to noise" help="How far a peak must rise above the scatter of its trace."/>
                    <param name="rt_tolerance" type="float" min="0.0" label="Retention time tolerance (s)" optional="true" help="Largest time difference of neighbours in a row; drift is not corrected. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_fraction" type="float" value="0.25" min="0.0" max="1.0" label="Minimum fraction" help="Least share of the runs with a peak in a row; never fewer than two runs."/>
                    <param name="fill_gaps" type="boolean" checked="true" label="Fill gaps" help="Fill gaps from the raw chromatograms."/>
                </section>
            </when>
        </conditional>
    </xml>
    <xml name="requirements">
        <requirements>
            <requirement type="package" version="@TOOL_VERSION@">mscombo</requirement>
        </requirements>
    </xml>
    <xml name="scoring">
        <section name="scoring" title="Scoring">
            <param name="p" type="float" value="5.0" min="0.0" label="Half-credit rank (p)" help="In the spike-in score, a spike earns half its credit when this many other rows rank above it." optional="true">
                <validator type="in_range" min="0.0" exclude_min="true"/>
            </param>
            <param name="x" type="float" value="1.0" min="0.0" label="Steepness (x)" help="The higher it is, the faster a spike loses credit to the rows above it." optional="true">
                <validator type="in_range" min="0.0" exclude_min="true"/>
            </param>
        </section>
    </xml>
    <xml name="statistic">
        <conditional name="statistic">
            <param name="module" type="select" label="Statistic">
                <option value="moderated-t">moderated-t: The t-test with each row's variance shrunk towards that of all rows, as in limma.</option>
                <option value="rots" selected="true">rots: The t-like statistic whose top lists are most reproducible under bootstrapping.</option>
                <option value="welch">welch: The t-test for unequal variances, with the FDR of Benjamini and Hochberg.</option>
            </param>
            <when value="moderated-t"/>
            <when value="rots">
                <section name="parameters" title="Parameters of rots">
                    <param name="resamplings" type="integer" value="1000" min="2" max="100000" label="Resamplings" help="Pairs of bootstrap samples, and pairs of permutations."/>
                    <param name="max_top" type="integer" min="6" label="Maximum top" optional="true" help="Top lists are shorter than this; by default a quarter of the tested rows. If empty, it is chosen from the data."/>
                    <param name="a1" type="float" min="0.0" label="A1" optional="true" help="Constant term of the denominator; give it with a2. If empty, it is chosen from the data."/>
                    <param name="a2" type="float" min="0.0" label="A2" optional="true" help="Weight of the standard error; give it with a1. If empty, it is chosen from the data."/>
                    <param name="seed" type="integer" value="0" min="0" label="Seed" help="Seed of the resampling."/>
                </section>
            </when>
            <when value="welch"/>
        </conditional>
    </xml>
    <xml name="step">
        <conditional name="step">
            <param name="module" type="select" label="Step">
                <option value="back">back: Fill missing values with the lowest measured intensity.</option>
                <option value="batch">batch: Remove each row's offsets between batches, and keep the differences between groups.</option>
                <option value="blank-filter">blank-filter: Remove the rows that are not clearly higher in some group than in the blanks.</option>
                <option value="bpca">bpca: Estimate missing values by Bayesian principal component analysis.</option>
                <option value="censor">censor: Fill in the lowest measured intensity where a group lacks more than one value.</option>
                <option value="common-tic">common-tic: Normalise by the summed intensity of the rows that all runs have.</option>
                <option value="consensus">consensus: Roll up into proteins by the median profile of their peptides, without outliers.</option>
                <option value="filtered">filtered: Drop the rows that lack more than one value in any group.</option>
                <option value="filtlls">filtlls: Drop rows as `filtered` does, then estimate the remaining gaps as `lls` does.</option>
                <option value="knn">knn: Estimate missing values as the mean of the nearest rows.</option>
                <option value="lls">lls: Estimate missing values by regression on the most correlated rows.</option>
                <option value="loess">loess: Normalise by removing each run's smooth, intensity-dependent deviation from the mean run.</option>
                <option value="maxlfq">maxlfq: Roll up into proteins by the median ratios of their ions between all pairs of runs.</option>
                <option value="median">median: Normalise by giving every run the same median log intensity.</option>
                <option value="openms-requantify">openms-requantify: Fill gaps with OpenMS's targeted feature finders, which measure each row in every run.</option>
                <option value="peptides">peptides: Roll up the charge states of each peptide into one row.</option>
                <option value="qc-drift">qc-drift: Remove each row's drift over the injection order, as the QC runs of each batch show it.</option>
                <option value="qc-filter">qc-filter: Remove the rows that vary too much in the QC runs.</option>
                <option value="quantile">quantile: Normalise by giving every run the same distribution of log intensities.</option>
                <option value="requantify" selected="true">requantify: Keep the rows that are peaks in the aligned raw runs, and integrate each in every run.</option>
                <option value="rlr">rlr: Normalise by a robust straight line between each run and the median run.</option>
                <option value="segments">segments: Normalise in a sliding time window, the most similar runs first.</option>
                <option value="sum">sum: Roll up into proteins by the sum of their unique peptides.</option>
                <option value="svd">svd: Estimate missing values by regression on the leading eigenproteins.</option>
                <option value="top3">top3: Roll up into proteins by the mean of their three most intense unique peptides.</option>
                <option value="vsn">vsn: Normalise by an offset and a factor for each run, under a variance-stabilising logarithm.</option>
                <option value="zero">zero: Fill missing values with 0 on the log2 scale.</option>
            </param>
            <when value="back"/>
            <when value="batch">
                <section name="parameters" title="Parameters of batch">
                    <param name="leading_qcs" type="integer" value="2" min="1" label="Leading qcs" help="QC runs that count before a batch's first sample; earlier ones are conditioning."/>
                    <param name="reference" type="select" label="Reference" help="Take the offsets from the QC runs, or from a model of groups and batches. auto takes the QC runs if every batch has three.">
                        <option value="auto" selected="true">auto</option>
                        <option value="qc">qc</option>
                        <option value="groups">groups</option>
                    </param>
                </section>
            </when>
            <when value="blank-filter">
                <section name="parameters" title="Parameters of blank-filter">
                    <param name="min_ratio" type="float" value="3.0" min="0.0" label="Minimum ratio" help="Least ratio of the samples to the blanks that keeps a row.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="samples" type="select" label="Samples" help="Compare the highest mean of a group with the blanks, or the highest single run.">
                        <option value="mean" selected="true">mean</option>
                        <option value="max">max</option>
                    </param>
                </section>
            </when>
            <when value="bpca">
                <section name="parameters" title="Parameters of bpca">
                    <param name="components" type="integer" min="1" label="Components" optional="true" help="Principal axes; by default the runs less one. If empty, it is chosen from the data."/>
                    <param name="tolerance" type="float" value="0.0001" min="0.0" max="1.0" label="Tolerance" help="Change of the noise's log10 precision in ten rounds at which to stop.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_iterations" type="integer" value="100" min="1" label="Maximum iterations" help="Most rounds of estimation."/>
                </section>
            </when>
            <when value="censor">
                <section name="parameters" title="Parameters of censor">
                    <param name="max_missing" type="integer" value="1" min="0" label="Maximum missing (runs)" help="Most missing values in a group that count as missing at random."/>
                </section>
            </when>
            <when value="common-tic">
                <section name="parameters" title="Parameters of common-tic">
                    <param name="identified" type="boolean" checked="true" label="Identified" help="Sum only identified rows, if the matrix has any."/>
                </section>
            </when>
            <when value="consensus">
                <section name="parameters" title="Parameters of consensus">
                    <param name="min_peptides" type="integer" value="1" min="1" max="100" label="Minimum peptides" help="Fewest peptides that a protein needs."/>
                    <param name="shared" type="select" label="Shared" help="Leave out peptides of several proteins, or give each set of proteins a row.">
                        <option value="drop" selected="true">drop</option>
                        <option value="group">group</option>
                    </param>
                    <param name="alpha" type="float" value="0.05" min="0.001" max="0.5" label="Alpha" help="Level of Dixon's outlier test."/>
                </section>
            </when>
            <when value="filtered">
                <section name="parameters" title="Parameters of filtered">
                    <param name="max_missing" type="integer" value="1" min="0" label="Maximum missing (runs)" help="Most missing values in a group that count as missing at random."/>
                    <param name="per_group" type="boolean" checked="false" label="Per group" help="Empty only the groups that lack too much, so that a row serves other comparisons."/>
                </section>
            </when>
            <when value="filtlls">
                <section name="parameters" title="Parameters of filtlls">
                    <param name="neighbours" type="integer" value="150" min="1" label="Neighbours" help="Similar rows in each regression."/>
                    <param name="max_missing" type="integer" value="1" min="0" label="Maximum missing (runs)" help="Most missing values in a group that count as missing at random."/>
                    <param name="per_group" type="boolean" checked="false" label="Per group" help="Empty only the groups that lack too much, so that a row serves other comparisons."/>
                </section>
            </when>
            <when value="knn">
                <section name="parameters" title="Parameters of knn">
                    <param name="neighbours" type="integer" value="10" min="1" label="Neighbours" help="Nearest rows that are averaged."/>
                    <param name="weighted" type="boolean" checked="false" label="Weighted" help="Weigh each neighbour by the inverse of its distance."/>
                    <param name="max_missing_share" type="float" value="0.5" min="0.0" max="1.0" label="Maximum missing share" help="A row that lacks more than this share of its runs gets the runs' means."/>
                </section>
            </when>
            <when value="lls">
                <section name="parameters" title="Parameters of lls">
                    <param name="neighbours" type="integer" value="150" min="1" label="Neighbours" help="Similar rows in each regression."/>
                </section>
            </when>
            <when value="loess">
                <section name="parameters" title="Parameters of loess">
                    <param name="span" type="float" value="0.7" min="0.0" max="1.0" label="Span" help="Share of the rows in each local fit.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="iterations" type="integer" value="3" min="1" max="20" label="Iterations" help="Times that the reference is renewed."/>
                </section>
            </when>
            <when value="maxlfq">
                <section name="parameters" title="Parameters of maxlfq">
                    <param name="min_peptides" type="integer" value="1" min="1" max="100" label="Minimum peptides" help="Fewest peptides that a protein needs."/>
                    <param name="shared" type="select" label="Shared" help="Leave out peptides of several proteins, or give each set of proteins a row.">
                        <option value="drop" selected="true">drop</option>
                        <option value="group">group</option>
                    </param>
                    <param name="min_ratios" type="integer" value="1" min="1" max="100" label="Minimum ratios" help="Fewest ions that two runs must share for a ratio."/>
                </section>
            </when>
            <when value="median"/>
            <when value="openms-requantify">
                <section name="parameters" title="Parameters of openms-requantify">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" max="600.0" label="Retention time tolerance (s)" optional="true" help="Farthest that a peak's apex may lie from its drift-corrected time. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="peak_width" type="float" min="0.0" label="Peak width (s)" optional="true" help="Typical chromatographic width at half height. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_runs" type="integer" min="1" label="Minimum runs" optional="true" help="Fewest runs in which a row without an identity must have been detected to be measured. By default 2, or 1 with fewer than five runs. If empty, it is chosen from the data."/>
                    <param name="elution_model" type="select" label="Elution model" help="The model whose area is taken; with none, the area of the signal itself.">
                        <option value="none" selected="true">none</option>
                        <option value="symmetric">symmetric</option>
                        <option value="asymmetric">asymmetric</option>
                    </param>
                </section>
            </when>
            <when value="peptides">
                <section name="parameters" title="Parameters of peptides">
                    <param name="method" type="select" label="Method" help="Add the charge states, or use their ratios, which a missing one does not bias.">
                        <option value="sum" selected="true">sum</option>
                        <option value="maxlfq">maxlfq</option>
                    </param>
                    <param name="by_mass" type="boolean" checked="true" label="By mass" help="Also join unidentified ions, by neutral mass and time."/>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="2000.0" label="m/z tolerance (ppm)" optional="true" help="Greatest difference in neutral mass between charge states. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" max="600.0" label="Retention time tolerance (s)" optional="true" help="Greatest difference in time between charge states. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                </section>
            </when>
            <when value="qc-drift">
                <section name="parameters" title="Parameters of qc-drift">
                    <param name="leading_qcs" type="integer" value="2" min="1" label="Leading qcs" help="QC runs that count before a batch's first sample; earlier ones are conditioning."/>
                    <param name="min_qcs" type="integer" value="4" min="4" label="Minimum qcs" help="QC values that a row needs in a batch to be corrected."/>
                </section>
            </when>
            <when value="qc-filter">
                <section name="parameters" title="Parameters of qc-filter">
                    <param name="leading_qcs" type="integer" value="2" min="1" label="Leading qcs" help="QC runs that count before a batch's first sample; earlier ones are conditioning."/>
                    <param name="max_cv" type="float" value="0.3" min="0.0" label="Maximum cv" help="Highest CV in the QC runs that keeps a row; 0.3 is 30%.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_d_ratio" type="float" value="0.5" min="0.0" label="Maximum d ratio" help="Highest ratio of the QC runs' standard deviation to the samples'; 0 turns this test off."/>
                    <param name="min_detected" type="float" value="0.0" min="0.0" max="1.0" label="Minimum detected" help="Share of the QC runs in which a row needs a measured value."/>
                </section>
            </when>
            <when value="quantile"/>
            <when value="requantify">
                <section name="parameters" title="Parameters of requantify">
                    <param name="mz_tolerance" type="float" min="0.0" max="10.0" label="m/z tolerance (Da)" optional="true" help="Largest m/z error; overrides mz_tolerance_ppm. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="mz_tolerance_ppm" type="float" min="0.0" max="10000.0" label="m/z tolerance (ppm)" optional="true" help="Largest relative m/z error. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="rt_tolerance" type="float" min="0.0" max="600.0" label="Retention time tolerance (s)" optional="true" help="Farthest that a recovered apex may lie from its drift-corrected time. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_q_value" type="float" min="0.0" max="1.0" label="Maximum q value" optional="true" help="Highest q-value at which a gap is filled. By default 0.05, or any where the runs with gaps together show the peak. If empty, it is chosen from the data."/>
                    <param name="min_peak_quality" type="float" value="8.0" min="0.0" label="Minimum peak quality" help="Height over local noise and background that a row needs in the mean of the runs; 0 keeps every row."/>
                    <param name="merge" type="boolean" checked="true" label="Merge" help="Merge rows that are one ion, and split those that are two peaks."/>
                </section>
            </when>
            <when value="rlr"/>
            <when value="segments">
                <section name="parameters" title="Parameters of segments">
                    <param name="window" type="float" min="0.0" label="Window (s)" optional="true" help="Width of the sliding window; by default a fifth of the time range. If empty, it is chosen from the data.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="min_share" type="float" value="1.0" min="0.0" max="1.0" label="Minimum share" help="Share of each branch's runs in which a row needs a value.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                </section>
            </when>
            <when value="sum">
                <section name="parameters" title="Parameters of sum">
                    <param name="min_peptides" type="integer" value="1" min="1" max="100" label="Minimum peptides" help="Fewest peptides that a protein needs."/>
                    <param name="shared" type="select" label="Shared" help="Leave out peptides of several proteins, or give each set of proteins a row.">
                        <option value="drop" selected="true">drop</option>
                        <option value="group">group</option>
                    </param>
                </section>
            </when>
            <when value="svd">
                <section name="parameters" title="Parameters of svd">
                    <param name="components" type="integer" min="1" label="Components" optional="true" help="Eigenproteins; by default a fifth of the runs. If empty, it is chosen from the data."/>
                    <param name="tolerance" type="float" value="0.01" min="0.0" max="1.0" label="Tolerance" help="Relative change of the matrix at which to stop.">
                        <validator type="in_range" min="0.0" exclude_min="true"/>
                    </param>
                    <param name="max_iterations" type="integer" value="100" min="1" label="Maximum iterations" help="Most rounds of estimation."/>
                </section>
            </when>
            <when value="top3">
                <section name="parameters" title="Parameters of top3">
                    <param name="min_peptides" type="integer" value="1" min="1" max="100" label="Minimum peptides" help="Fewest peptides that a protein needs."/>
                    <param name="shared" type="select" label="Shared" help="Leave out peptides of several proteins, or give each set of proteins a row.">
                        <option value="drop" selected="true">drop</option>
                        <option value="group">group</option>
                    </param>
                </section>
            </when>
            <when value="vsn">
                <section name="parameters" title="Parameters of vsn">
                    <param name="lts_quantile" type="float" value="0.9" min="0.5" max="1.0" label="Lts quantile" help="Share of the rows taken to be unchanged."/>
                </section>
            </when>
            <when value="zero"/>
        </conditional>
    </xml>
    <xml name="topics">
        <edam_topics>
            <edam_topic>topic_0121</edam_topic>
            <edam_topic>topic_3172</edam_topic>
        </edam_topics>
    </xml>
    <xml name="version">
        <version_command>mscombo --version</version_command>
    </xml>
    <xml name="workflow">
        <conditional name="workflow">
            <param name="source" type="select" label="Workflow">
                <option value="file" selected="true">From a workflow file</option>
                <option value="modules">Choose its modules here</option>
                <option value="pipeline">Choose a pipeline here</option>
            </param>
            <when value="file">
                <param name="file" type="data" format="toml,txt" label="Workflow file" help="From mscombo recommend, benchmark or tune."/>
            </when>
            <when value="modules">
                <expand macro="detector"/>
                <expand macro="aligner"/>
                <repeat name="steps" title="Step">
                    <expand macro="step"/>
                </repeat>
            </when>
            <when value="pipeline">
                <expand macro="pipeline"/>
                <repeat name="steps" title="Step">
                    <expand macro="step"/>
                </repeat>
            </when>
        </conditional>
    </xml>
</macros>
