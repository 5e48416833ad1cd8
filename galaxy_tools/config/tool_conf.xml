<toolbox tool_path="${tool_conf_dir}/..">
    <section id="mscombo" name="mscombo">
        <tool file="mscombo_recommend.xml"/>
        <tool file="mscombo_benchmark.xml"/>
        <tool file="mscombo_run.xml"/>
        <tool file="mscombo_spike.xml"/>
        <tool file="mscombo_tune.xml"/>
        <tool file="mscombo_detect.xml"/>
        <tool file="mscombo_align.xml"/>
        <tool file="mscombo_process.xml"/>
        <tool file="mscombo_score.xml"/>
        <tool file="mscombo_evaluate.xml"/>
        <tool file="mscombo_test.xml"/>
        <tool file="mscombo_profile.xml"/>
        <tool file="mscombo_qc.xml"/>
        <tool file="mscombo_convert.xml"/>
        <tool file="mscombo_filter.xml"/>
        <tool file="mscombo_merge.xml"/>
        <tool file="mscombo_eic.xml"/>
    </section>
</toolbox>
