<epl>
    <model initial_element="Count">
        <element name="Count">
            <cfc>true -> 0.25:(cf'=Count) + 0.25:(cf'=Weigh) + 0.25:(cf'=Gap) + 0.25:(cf'=Wait);</cfc>
            <epc>true -> (n'=min(n+1, 2));</epc>
        </element>
        <element name="Weigh">
            <epc>true -> (1/n):(a'=error) + (1 - 1/n)*0.9:(a'=ok);</epc>
        </element>
        <element name="Gap">
            <epc>n=1 -> (b'=error);</epc>
        </element>
        <element name="Wait" compound="True"/>
        <element name="Overflow">
            <epc>true -> (m'=n+1);</epc>
        </element>
        <element name="Sound">
            <epc>n>0 -> (c'=error);</epc>
        </element>
        <data name="n" values="0, 1, 2"/>
        <data name="m" values="0, 1, 2"/>
        <data name="a"/>
        <data name="b"/>
        <data name="c"/>
        <control_flow from="Count" to="Count"/>
        <control_flow from="Count" to="Weigh"/>
        <control_flow from="Count" to="Gap"/>
        <control_flow from="Count" to="Wait"/>
        <control_flow from="Weigh" to="Overflow"/>
        <control_flow from="Gap" to="Sound"/>
        <data_flow from="n" to="Count"/>
        <data_flow from="Count" to="n"/>
        <data_flow from="n" to="Weigh"/>
        <data_flow from="Weigh" to="a"/>
        <data_flow from="n" to="Gap"/>
        <data_flow from="Gap" to="b"/>
        <data_flow from="n" to="Wait"/>
        <data_flow from="n" to="Overflow"/>
        <data_flow from="Overflow" to="m"/>
        <data_flow from="n" to="Sound"/>
        <data_flow from="Sound" to="c"/>
        <failure name="Early">c=error</failure>
    </model>
    <model host="Wait" initial_element="Poll">
        <element name="Poll">
            <cfc>n=2 -> (cf'=Poll);</cfc>
            <cfc>n!=2 -> (cf'=stop);</cfc>
        </element>
        <data name="n" values="0, 1, 2"/>
        <control_flow from="Poll" to="Poll"/>
        <data_flow from="n" to="Poll"/>
    </model>
</epl>
