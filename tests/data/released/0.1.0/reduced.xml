<?xml version="1.0" encoding="utf-8"?>
<epl>
    <model initial_element="box_sensor">
        <element name="box_sensor" time="0">
            <epc>true -&gt; (1 - 2.5e-6/27):(d_box_sensor'=ok) + (2.5e-6/27):(d_box_sensor'=error);</epc>
        </element>
        <element name="x" time="0">
            <epc>!(d_x=error | d_box_sensor=error) -&gt; (1 - 2.5e-7/3):(d_x'=ok) + (2.5e-7/3):(d_x'=error);</epc>
            <epc>d_x=error | d_box_sensor=error -&gt; (d_x'=error);</epc>
        </element>
        <element name="f2" time="0" compound="True" repetitions="3"/>
        <element name="Clock" time="1/30"/>
        <data name="d_box_sensor"/>
        <data name="d_minmax"/>
        <data name="d_x"/>
        <control_flow from="box_sensor" to="x"/>
        <control_flow from="x" to="f2"/>
        <control_flow from="f2" to="Clock"/>
        <control_flow from="Clock" to="box_sensor"/>
        <data_flow from="box_sensor" to="d_box_sensor"/>
        <data_flow from="d_box_sensor" to="x"/>
        <data_flow from="d_x" to="x"/>
        <data_flow from="x" to="d_x"/>
        <data_flow from="d_box_sensor" to="f2"/>
        <data_flow from="d_minmax" to="f2"/>
        <data_flow from="d_x" to="f2"/>
        <data_flow from="f2" to="d_minmax"/>
        <failure name="minmax">d_minmax=error</failure>
        <failure name="Both lost">d_x=error &amp; d_minmax=error</failure>
    </model>
    <model initial_element="minmax" host="f2">
        <element name="minmax" time="0">
            <epc>!(d_minmax=error | d_box_sensor=error | d_x=error) -&gt; (1 - 1.25e-6/81):(d_minmax'=ok) + (1.25e-6/81):(d_minmax'=error);</epc>
            <epc>d_minmax=error | d_box_sensor=error | d_x=error -&gt; (d_minmax'=error);</epc>
        </element>
        <data name="d_box_sensor"/>
        <data name="d_minmax"/>
        <data name="d_x"/>
        <data_flow from="d_box_sensor" to="minmax"/>
        <data_flow from="d_minmax" to="minmax"/>
        <data_flow from="d_x" to="minmax"/>
        <data_flow from="minmax" to="d_minmax"/>
    </model>
</epl>
