<datatypes>
    <registration>
        <datatype extension="{{ datatypes.LIST }}" type="galaxy.datatypes.xml:GenericXml" subclass="true" mimetype="application/xml" display_in_upload="true" description="FeatureList XML: the features of one LC-MS run"/>
        <datatype extension="{{ datatypes.MATRIX }}" type="galaxy.datatypes.xml:GenericXml" subclass="true" mimetype="application/xml" display_in_upload="true" description="FeatureMatrix XML: features, peptides or proteins across LC-MS runs"/>
    </registration>
</datatypes>
