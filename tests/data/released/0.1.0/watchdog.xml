<?xml version="1.0" encoding="utf-8"?>
<!-- An on-board computer under radiation, with a watchdog. All figures are illustrative. -->
<epl>
    <model initial_element="Control">
        <element name="Control" compound="True" repetitions="100"/>
        <element name="Watchdog" time="0">
            <!-- Two missed kicks are tolerated. The watchdog overlooks one timeout in fifty, and leaves a dead processor off. -->
            <cfc>cpu!=hung | missed&lt;2 -> (cf'=Actuate);</cfc>
            <cfc>cpu=hung &amp; missed=2 -> 0.98:(cf'=Reboot) + 0.02:(cf'=Actuate);</cfc>
            <epc>cpu=running -> (missed'=0);</epc>
            <epc>cpu!=running -> (missed'=min(missed+1, 2));</epc>
        </element>
        <element name="Reboot" time="8">
            <!-- A power cycle clears a hang, unless it came from a destructive latch-up. -->
            <epc>cpu=hung -> 0.9999:(cpu'=running) &amp; (estimate'=ok) + 0.0001:(cpu'=dead);</epc>
        </element>
        <element name="Actuate" time="0">
            <!-- A computer that is not running commands nothing. -->
            <epc>true -> (torque'=(cpu=running ? estimate : ok));</epc>
        </element>
        <data name="cpu" values="running, hung, dead"/>
        <data name="estimate"/>
        <data name="missed" values="0, 1, 2"/>
        <data name="torque"/>
        <control_flow from="Control" to="Watchdog"/>
        <control_flow from="Watchdog" to="Actuate"/>
        <control_flow from="Watchdog" to="Reboot"/>
        <control_flow from="Reboot" to="Control"/>
        <control_flow from="Actuate" to="Control"/>
        <data_flow from="cpu" to="Control"/>
        <data_flow from="estimate" to="Control"/>
        <data_flow from="Control" to="cpu"/>
        <data_flow from="Control" to="estimate"/>
        <data_flow from="cpu" to="Watchdog"/>
        <data_flow from="missed" to="Watchdog"/>
        <data_flow from="Watchdog" to="missed"/>
        <data_flow from="cpu" to="Reboot"/>
        <data_flow from="Reboot" to="cpu"/>
        <data_flow from="Reboot" to="estimate"/>
        <data_flow from="cpu" to="Actuate"/>
        <data_flow from="estimate" to="Actuate"/>
        <data_flow from="Actuate" to="torque"/>
        <failure name="WrongTorque">torque=error &amp; cpu=running</failure>
        <failure name="Rebooting">cf=Reboot</failure>
        <failure name="Lost" max_probability="0.01" mission_time="5y">cpu=dead</failure>
    </model>
    <model host="Control" initial_element="Sense">
        <element name="Sense" time="0.0004">
            <!-- An upset spoils one reading. The checksum catches most, and the sensor is read again. -->
            <epc>true -> 4e-10:(reading'=error) + (1 - 4e-10):(reading'=ok);</epc>
        </element>
        <element name="Verify" time="0.0001">
            <cfc>reading=ok -> (cf'=Filter);</cfc>
            <cfc>reading=error -> 0.996:(cf'=Sense) + 0.004:(cf'=Filter);</cfc>
        </element>
        <element name="Filter" time="0.0005">
            <!-- Good readings wash a wrong estimate out. -->
            <epc>cpu=running &amp; reading=error -> (estimate'=error);</epc>
            <epc>cpu=running &amp; reading=ok -> 0.05:(estimate'=ok) + 3e-10:(cpu'=hung) + (0.95 - 3e-10):true;</epc>
            <epc>cpu!=running -> true;</epc>
        </element>
        <data name="cpu" values="running, hung, dead"/>
        <data name="estimate"/>
        <data name="reading"/>
        <control_flow from="Sense" to="Verify"/>
        <control_flow from="Verify" to="Sense"/>
        <control_flow from="Verify" to="Filter"/>
        <data_flow from="Sense" to="reading"/>
        <data_flow from="reading" to="Verify"/>
        <data_flow from="reading" to="Filter"/>
        <data_flow from="cpu" to="Filter"/>
        <data_flow from="Filter" to="cpu"/>
        <data_flow from="Filter" to="estimate"/>
    </model>
</epl>
