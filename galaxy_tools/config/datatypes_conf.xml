<!-- Only for a server that holds datasets made by mscombo 0.1. No tool writes these types now. -->
<datatypes>
    <registration>
        <datatype extension="mscombo.featurelist" type="galaxy.datatypes.xml:GenericXml" subclass="true" mimetype="application/xml" display_in_upload="true" description="FeatureList XML: the features of one LC-MS run"/>
        <datatype extension="mscombo.featurematrix" type="galaxy.datatypes.xml:GenericXml" subclass="true" mimetype="application/xml" display_in_upload="true" description="FeatureMatrix XML: features, peptides or proteins across LC-MS runs"/>
    </registration>
</datatypes>
