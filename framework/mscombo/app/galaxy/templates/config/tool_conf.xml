<toolbox tool_path="${tool_conf_dir}/..">
    <section id="mscombo" name="mscombo">
{% for name in tools %}
        <tool file="mscombo_{{ name }}.xml"/>
{% endfor %}
    </section>
</toolbox>
