<?xml version="1.0" encoding="utf-8"?>
<epl>
    <model initial_element="Read">
        <element name="Read" time="0.01">
            <epc>true -&gt; 0.9:(reading'=ok) + 0.1:(reading'=error);</epc>
        </element>
        <element name="Act" time="0.04"/>
        <data name="reading"/>
        <data name="command"/>
        <control_flow from="Read" to="Act"/>
        <control_flow from="Act" to="Read"/>
        <data_flow from="Read" to="reading"/>
        <data_flow from="reading" to="Act"/>
        <data_flow from="Act" to="command"/>
        <failure name="WrongCommand">command=error</failure>
    </model>
</epl>
