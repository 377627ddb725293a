<epl>
    <model initial_element="Sense">
        <element name="Sense" repetition="3" time="2 ms">
            <epc>true -> 0.33:(level'=0) + 0.33:(level'=1) + 0.33:(level'=2);</epc>
        </element>
        <element name="Judge">
            <epc>levl=0 -> (verdict'=ok);</epc>
            <epc>level>0 -> (verdict'=7) &amp; (level'=0);</epc>
            <epc>level=2 -> (level'+1);</epc>
            <cfc>true -> (verdict'=ok);</cfc>
        </element>
        <element name="Gap">
            <epc>level=0 -> (verdict'=ok);</epc>
        </element>
        <element name="Hollow" compound="True"/>
        <element name="Nest" compound="True"/>
        <data name="level" values="0, 1, 2" initial_value="3"/>
        <data name="verdict"/>
        <data name="mode" values="safe, active"/>
        <control_flow from="Sense" to="Jugde"/>
        <data_flow from="Sense" to="level"/>
        <data_flow from="level" to="Judge"/>
        <data_flow from="Judge" to="verdict"/>
        <data_flow from="level" to="Gap"/>
        <data_flow from="Gap" to="verdict"/>
        <data_flow from="level" to="verdict"/>
        <failure name="Unsafe">mode=error</failure>
    </model>
    <model host="Nest" initial_element="Nest">
        <element name="Nest" compound="True"/>
    </model>
</epl>
