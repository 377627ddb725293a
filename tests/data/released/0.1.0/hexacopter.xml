<?xml version="1.0" encoding="utf-8"?>
<epl>
    <model initial_element="gnss_1">
        <element name="gnss_1" time="0">
            <epc>!(d_gnss_1=error | d_power_avionics=error) -&gt; (1 - 5e-10/3):(d_gnss_1'=ok) + (5e-10/3):(d_gnss_1'=error);</epc>
            <epc>d_gnss_1=error | d_power_avionics=error -&gt; (d_gnss_1'=error);</epc>
        </element>
        <element name="gnss_2" time="0">
            <epc>!(d_gnss_2=error | d_power_avionics=error) -&gt; (1 - 5e-10/3):(d_gnss_2'=ok) + (5e-10/3):(d_gnss_2'=error);</epc>
            <epc>d_gnss_2=error | d_power_avionics=error -&gt; (d_gnss_2'=error);</epc>
        </element>
        <element name="navigator_fix" time="0">
            <epc>!(d_navigator_fix=error | (d_gnss_1=error &amp; d_gnss_2=error)) -&gt; (d_navigator_fix'=ok);</epc>
            <epc>d_navigator_fix=error | (d_gnss_1=error &amp; d_gnss_2=error) -&gt; (d_navigator_fix'=error);</epc>
        </element>
        <element name="f2" time="0" compound="True" repetitions="5"/>
        <element name="Clock" time="0.1"/>
        <data name="d_arm_1_esc"/>
        <data name="d_arm_1_motor"/>
        <data name="d_arm_1_propeller"/>
        <data name="d_arm_2_esc"/>
        <data name="d_arm_2_motor"/>
        <data name="d_arm_2_propeller"/>
        <data name="d_arm_3_esc"/>
        <data name="d_arm_3_motor"/>
        <data name="d_arm_3_propeller"/>
        <data name="d_arm_4_esc"/>
        <data name="d_arm_4_motor"/>
        <data name="d_arm_4_propeller"/>
        <data name="d_arm_5_esc"/>
        <data name="d_arm_5_motor"/>
        <data name="d_arm_5_propeller"/>
        <data name="d_arm_6_esc"/>
        <data name="d_arm_6_motor"/>
        <data name="d_arm_6_propeller"/>
        <data name="d_barometer"/>
        <data name="d_common_cause_imus"/>
        <data name="d_controller"/>
        <data name="d_controller_attitude"/>
        <data name="d_gnss_1"/>
        <data name="d_gnss_2"/>
        <data name="d_imu_1"/>
        <data name="d_imu_2"/>
        <data name="d_imu_3"/>
        <data name="d_navigator"/>
        <data name="d_navigator_fix"/>
        <data name="d_power_avionics"/>
        <data name="d_power_battery_1"/>
        <data name="d_power_battery_2"/>
        <data name="d_power_board"/>
        <data name="d_power_board_supply"/>
        <data name="d_power_regulator_1"/>
        <data name="d_power_regulator_2"/>
        <data name="d_radio"/>
        <data name="d_thrust"/>
        <control_flow from="gnss_1" to="gnss_2"/>
        <control_flow from="gnss_2" to="navigator_fix"/>
        <control_flow from="navigator_fix" to="f2"/>
        <control_flow from="f2" to="Clock"/>
        <control_flow from="Clock" to="gnss_1"/>
        <data_flow from="d_gnss_1" to="gnss_1"/>
        <data_flow from="d_power_avionics" to="gnss_1"/>
        <data_flow from="gnss_1" to="d_gnss_1"/>
        <data_flow from="d_gnss_2" to="gnss_2"/>
        <data_flow from="d_power_avionics" to="gnss_2"/>
        <data_flow from="gnss_2" to="d_gnss_2"/>
        <data_flow from="d_gnss_1" to="navigator_fix"/>
        <data_flow from="d_gnss_2" to="navigator_fix"/>
        <data_flow from="d_navigator_fix" to="navigator_fix"/>
        <data_flow from="navigator_fix" to="d_navigator_fix"/>
        <data_flow from="d_arm_1_esc" to="f2"/>
        <data_flow from="d_arm_1_motor" to="f2"/>
        <data_flow from="d_arm_1_propeller" to="f2"/>
        <data_flow from="d_arm_2_esc" to="f2"/>
        <data_flow from="d_arm_2_motor" to="f2"/>
        <data_flow from="d_arm_2_propeller" to="f2"/>
        <data_flow from="d_arm_3_esc" to="f2"/>
        <data_flow from="d_arm_3_motor" to="f2"/>
        <data_flow from="d_arm_3_propeller" to="f2"/>
        <data_flow from="d_arm_4_esc" to="f2"/>
        <data_flow from="d_arm_4_motor" to="f2"/>
        <data_flow from="d_arm_4_propeller" to="f2"/>
        <data_flow from="d_arm_5_esc" to="f2"/>
        <data_flow from="d_arm_5_motor" to="f2"/>
        <data_flow from="d_arm_5_propeller" to="f2"/>
        <data_flow from="d_arm_6_esc" to="f2"/>
        <data_flow from="d_arm_6_motor" to="f2"/>
        <data_flow from="d_arm_6_propeller" to="f2"/>
        <data_flow from="d_barometer" to="f2"/>
        <data_flow from="d_common_cause_imus" to="f2"/>
        <data_flow from="d_controller" to="f2"/>
        <data_flow from="d_controller_attitude" to="f2"/>
        <data_flow from="d_imu_1" to="f2"/>
        <data_flow from="d_imu_2" to="f2"/>
        <data_flow from="d_imu_3" to="f2"/>
        <data_flow from="d_navigator" to="f2"/>
        <data_flow from="d_navigator_fix" to="f2"/>
        <data_flow from="d_power_avionics" to="f2"/>
        <data_flow from="d_power_battery_1" to="f2"/>
        <data_flow from="d_power_battery_2" to="f2"/>
        <data_flow from="d_power_board" to="f2"/>
        <data_flow from="d_power_board_supply" to="f2"/>
        <data_flow from="d_power_regulator_1" to="f2"/>
        <data_flow from="d_power_regulator_2" to="f2"/>
        <data_flow from="d_radio" to="f2"/>
        <data_flow from="d_thrust" to="f2"/>
        <data_flow from="f2" to="d_arm_1_esc"/>
        <data_flow from="f2" to="d_arm_1_motor"/>
        <data_flow from="f2" to="d_arm_1_propeller"/>
        <data_flow from="f2" to="d_arm_2_esc"/>
        <data_flow from="f2" to="d_arm_2_motor"/>
        <data_flow from="f2" to="d_arm_2_propeller"/>
        <data_flow from="f2" to="d_arm_3_esc"/>
        <data_flow from="f2" to="d_arm_3_motor"/>
        <data_flow from="f2" to="d_arm_3_propeller"/>
        <data_flow from="f2" to="d_arm_4_esc"/>
        <data_flow from="f2" to="d_arm_4_motor"/>
        <data_flow from="f2" to="d_arm_4_propeller"/>
        <data_flow from="f2" to="d_arm_5_esc"/>
        <data_flow from="f2" to="d_arm_5_motor"/>
        <data_flow from="f2" to="d_arm_5_propeller"/>
        <data_flow from="f2" to="d_arm_6_esc"/>
        <data_flow from="f2" to="d_arm_6_motor"/>
        <data_flow from="f2" to="d_arm_6_propeller"/>
        <data_flow from="f2" to="d_barometer"/>
        <data_flow from="f2" to="d_common_cause_imus"/>
        <data_flow from="f2" to="d_controller"/>
        <data_flow from="f2" to="d_controller_attitude"/>
        <data_flow from="f2" to="d_imu_1"/>
        <data_flow from="f2" to="d_imu_2"/>
        <data_flow from="f2" to="d_imu_3"/>
        <data_flow from="f2" to="d_navigator"/>
        <data_flow from="f2" to="d_power_avionics"/>
        <data_flow from="f2" to="d_power_battery_1"/>
        <data_flow from="f2" to="d_power_battery_2"/>
        <data_flow from="f2" to="d_power_board"/>
        <data_flow from="f2" to="d_power_board_supply"/>
        <data_flow from="f2" to="d_power_regulator_1"/>
        <data_flow from="f2" to="d_power_regulator_2"/>
        <data_flow from="f2" to="d_radio"/>
        <data_flow from="f2" to="d_thrust"/>
        <failure name="Flyaway" max_probability="1e-6" mission_time="30 min">d_navigator=error &amp; d_radio=error</failure>
        <failure name="LossOfAttitude" max_probability="1e-6" mission_time="30 min">d_controller_attitude=error</failure>
        <failure name="LossOfControl" max_probability="1e-5" mission_time="30 min">d_thrust=error</failure>
        <failure name="LossOfPower" max_probability="1e-6" mission_time="30 min">d_power_board=error</failure>
    </model>
    <model initial_element="f3" host="f2">
        <element name="f3" time="0" compound="True" repetitions="10"/>
        <element name="barometer" time="0">
            <epc>!(d_barometer=error | d_power_avionics=error) -&gt; (1 - 1e-10/9):(d_barometer'=ok) + (1e-10/9):(d_barometer'=error);</epc>
            <epc>d_barometer=error | d_power_avionics=error -&gt; (d_barometer'=error);</epc>
        </element>
        <element name="navigator" time="0">
            <epc>!(d_navigator=error | d_barometer=error | d_power_avionics=error | d_navigator_fix=error) -&gt; (1 - 1.25e-10/9):(d_navigator'=ok) + (1.25e-10/9):(d_navigator'=error);</epc>
            <epc>d_navigator=error | d_barometer=error | d_power_avionics=error | d_navigator_fix=error -&gt; (d_navigator'=error);</epc>
        </element>
        <element name="radio" time="0">
            <epc>!(d_radio=error | d_power_avionics=error) -&gt; (1 - 2.5e-10/9):(d_radio'=ok) + (2.5e-10/9):(d_radio'=error);</epc>
            <epc>d_radio=error | d_power_avionics=error -&gt; (d_radio'=error);</epc>
        </element>
        <data name="d_arm_1_esc"/>
        <data name="d_arm_1_motor"/>
        <data name="d_arm_1_propeller"/>
        <data name="d_arm_2_esc"/>
        <data name="d_arm_2_motor"/>
        <data name="d_arm_2_propeller"/>
        <data name="d_arm_3_esc"/>
        <data name="d_arm_3_motor"/>
        <data name="d_arm_3_propeller"/>
        <data name="d_arm_4_esc"/>
        <data name="d_arm_4_motor"/>
        <data name="d_arm_4_propeller"/>
        <data name="d_arm_5_esc"/>
        <data name="d_arm_5_motor"/>
        <data name="d_arm_5_propeller"/>
        <data name="d_arm_6_esc"/>
        <data name="d_arm_6_motor"/>
        <data name="d_arm_6_propeller"/>
        <data name="d_barometer"/>
        <data name="d_common_cause_imus"/>
        <data name="d_controller"/>
        <data name="d_controller_attitude"/>
        <data name="d_imu_1"/>
        <data name="d_imu_2"/>
        <data name="d_imu_3"/>
        <data name="d_navigator"/>
        <data name="d_navigator_fix"/>
        <data name="d_power_avionics"/>
        <data name="d_power_battery_1"/>
        <data name="d_power_battery_2"/>
        <data name="d_power_board"/>
        <data name="d_power_board_supply"/>
        <data name="d_power_regulator_1"/>
        <data name="d_power_regulator_2"/>
        <data name="d_radio"/>
        <data name="d_thrust"/>
        <control_flow from="f3" to="barometer"/>
        <control_flow from="barometer" to="navigator"/>
        <control_flow from="navigator" to="radio"/>
        <data_flow from="d_arm_1_esc" to="f3"/>
        <data_flow from="d_arm_1_motor" to="f3"/>
        <data_flow from="d_arm_1_propeller" to="f3"/>
        <data_flow from="d_arm_2_esc" to="f3"/>
        <data_flow from="d_arm_2_motor" to="f3"/>
        <data_flow from="d_arm_2_propeller" to="f3"/>
        <data_flow from="d_arm_3_esc" to="f3"/>
        <data_flow from="d_arm_3_motor" to="f3"/>
        <data_flow from="d_arm_3_propeller" to="f3"/>
        <data_flow from="d_arm_4_esc" to="f3"/>
        <data_flow from="d_arm_4_motor" to="f3"/>
        <data_flow from="d_arm_4_propeller" to="f3"/>
        <data_flow from="d_arm_5_esc" to="f3"/>
        <data_flow from="d_arm_5_motor" to="f3"/>
        <data_flow from="d_arm_5_propeller" to="f3"/>
        <data_flow from="d_arm_6_esc" to="f3"/>
        <data_flow from="d_arm_6_motor" to="f3"/>
        <data_flow from="d_arm_6_propeller" to="f3"/>
        <data_flow from="d_common_cause_imus" to="f3"/>
        <data_flow from="d_controller" to="f3"/>
        <data_flow from="d_controller_attitude" to="f3"/>
        <data_flow from="d_imu_1" to="f3"/>
        <data_flow from="d_imu_2" to="f3"/>
        <data_flow from="d_imu_3" to="f3"/>
        <data_flow from="d_power_avionics" to="f3"/>
        <data_flow from="d_power_battery_1" to="f3"/>
        <data_flow from="d_power_battery_2" to="f3"/>
        <data_flow from="d_power_board" to="f3"/>
        <data_flow from="d_power_board_supply" to="f3"/>
        <data_flow from="d_power_regulator_1" to="f3"/>
        <data_flow from="d_power_regulator_2" to="f3"/>
        <data_flow from="d_thrust" to="f3"/>
        <data_flow from="f3" to="d_arm_1_esc"/>
        <data_flow from="f3" to="d_arm_1_motor"/>
        <data_flow from="f3" to="d_arm_1_propeller"/>
        <data_flow from="f3" to="d_arm_2_esc"/>
        <data_flow from="f3" to="d_arm_2_motor"/>
        <data_flow from="f3" to="d_arm_2_propeller"/>
        <data_flow from="f3" to="d_arm_3_esc"/>
        <data_flow from="f3" to="d_arm_3_motor"/>
        <data_flow from="f3" to="d_arm_3_propeller"/>
        <data_flow from="f3" to="d_arm_4_esc"/>
        <data_flow from="f3" to="d_arm_4_motor"/>
        <data_flow from="f3" to="d_arm_4_propeller"/>
        <data_flow from="f3" to="d_arm_5_esc"/>
        <data_flow from="f3" to="d_arm_5_motor"/>
        <data_flow from="f3" to="d_arm_5_propeller"/>
        <data_flow from="f3" to="d_arm_6_esc"/>
        <data_flow from="f3" to="d_arm_6_motor"/>
        <data_flow from="f3" to="d_arm_6_propeller"/>
        <data_flow from="f3" to="d_common_cause_imus"/>
        <data_flow from="f3" to="d_controller"/>
        <data_flow from="f3" to="d_controller_attitude"/>
        <data_flow from="f3" to="d_imu_1"/>
        <data_flow from="f3" to="d_imu_2"/>
        <data_flow from="f3" to="d_imu_3"/>
        <data_flow from="f3" to="d_power_avionics"/>
        <data_flow from="f3" to="d_power_battery_1"/>
        <data_flow from="f3" to="d_power_battery_2"/>
        <data_flow from="f3" to="d_power_board"/>
        <data_flow from="f3" to="d_power_board_supply"/>
        <data_flow from="f3" to="d_power_regulator_1"/>
        <data_flow from="f3" to="d_power_regulator_2"/>
        <data_flow from="f3" to="d_thrust"/>
        <data_flow from="d_barometer" to="barometer"/>
        <data_flow from="d_power_avionics" to="barometer"/>
        <data_flow from="barometer" to="d_barometer"/>
        <data_flow from="d_barometer" to="navigator"/>
        <data_flow from="d_navigator" to="navigator"/>
        <data_flow from="d_navigator_fix" to="navigator"/>
        <data_flow from="d_power_avionics" to="navigator"/>
        <data_flow from="navigator" to="d_navigator"/>
        <data_flow from="d_power_avionics" to="radio"/>
        <data_flow from="d_radio" to="radio"/>
        <data_flow from="radio" to="d_radio"/>
    </model>
    <model initial_element="controller" host="f3">
        <element name="controller" time="0">
            <epc>!(d_controller=error | d_power_avionics=error | d_controller_attitude=error) -&gt; (1 - 2.5e-12/3):(d_controller'=ok) + (2.5e-12/3):(d_controller'=error);</epc>
            <epc>d_controller=error | d_power_avionics=error | d_controller_attitude=error -&gt; (d_controller'=error);</epc>
        </element>
        <element name="arm_1_esc" time="0">
            <epc>!(d_arm_1_esc=error | d_controller=error | d_power_board=error) -&gt; (1 - 2e-10/9):(d_arm_1_esc'=ok) + (2e-10/9):(d_arm_1_esc'=error);</epc>
            <epc>d_arm_1_esc=error | d_controller=error | d_power_board=error -&gt; (d_arm_1_esc'=error);</epc>
        </element>
        <element name="arm_2_esc" time="0">
            <epc>!(d_arm_2_esc=error | d_controller=error | d_power_board=error) -&gt; (1 - 2e-10/9):(d_arm_2_esc'=ok) + (2e-10/9):(d_arm_2_esc'=error);</epc>
            <epc>d_arm_2_esc=error | d_controller=error | d_power_board=error -&gt; (d_arm_2_esc'=error);</epc>
        </element>
        <element name="arm_3_esc" time="0">
            <epc>!(d_arm_3_esc=error | d_controller=error | d_power_board=error) -&gt; (1 - 2e-10/9):(d_arm_3_esc'=ok) + (2e-10/9):(d_arm_3_esc'=error);</epc>
            <epc>d_arm_3_esc=error | d_controller=error | d_power_board=error -&gt; (d_arm_3_esc'=error);</epc>
        </element>
        <element name="arm_4_esc" time="0">
            <epc>!(d_arm_4_esc=error | d_controller=error | d_power_board=error) -&gt; (1 - 2e-10/9):(d_arm_4_esc'=ok) + (2e-10/9):(d_arm_4_esc'=error);</epc>
            <epc>d_arm_4_esc=error | d_controller=error | d_power_board=error -&gt; (d_arm_4_esc'=error);</epc>
        </element>
        <element name="arm_5_esc" time="0">
            <epc>!(d_arm_5_esc=error | d_controller=error | d_power_board=error) -&gt; (1 - 2e-10/9):(d_arm_5_esc'=ok) + (2e-10/9):(d_arm_5_esc'=error);</epc>
            <epc>d_arm_5_esc=error | d_controller=error | d_power_board=error -&gt; (d_arm_5_esc'=error);</epc>
        </element>
        <element name="arm_6_esc" time="0">
            <epc>!(d_arm_6_esc=error | d_controller=error | d_power_board=error) -&gt; (1 - 2e-10/9):(d_arm_6_esc'=ok) + (2e-10/9):(d_arm_6_esc'=error);</epc>
            <epc>d_arm_6_esc=error | d_controller=error | d_power_board=error -&gt; (d_arm_6_esc'=error);</epc>
        </element>
        <element name="f4" time="0" compound="True" repetitions="2"/>
        <data name="d_arm_1_esc"/>
        <data name="d_arm_1_motor"/>
        <data name="d_arm_1_propeller"/>
        <data name="d_arm_2_esc"/>
        <data name="d_arm_2_motor"/>
        <data name="d_arm_2_propeller"/>
        <data name="d_arm_3_esc"/>
        <data name="d_arm_3_motor"/>
        <data name="d_arm_3_propeller"/>
        <data name="d_arm_4_esc"/>
        <data name="d_arm_4_motor"/>
        <data name="d_arm_4_propeller"/>
        <data name="d_arm_5_esc"/>
        <data name="d_arm_5_motor"/>
        <data name="d_arm_5_propeller"/>
        <data name="d_arm_6_esc"/>
        <data name="d_arm_6_motor"/>
        <data name="d_arm_6_propeller"/>
        <data name="d_common_cause_imus"/>
        <data name="d_controller"/>
        <data name="d_controller_attitude"/>
        <data name="d_imu_1"/>
        <data name="d_imu_2"/>
        <data name="d_imu_3"/>
        <data name="d_power_avionics"/>
        <data name="d_power_battery_1"/>
        <data name="d_power_battery_2"/>
        <data name="d_power_board"/>
        <data name="d_power_board_supply"/>
        <data name="d_power_regulator_1"/>
        <data name="d_power_regulator_2"/>
        <data name="d_thrust"/>
        <control_flow from="controller" to="arm_1_esc"/>
        <control_flow from="arm_1_esc" to="arm_2_esc"/>
        <control_flow from="arm_2_esc" to="arm_3_esc"/>
        <control_flow from="arm_3_esc" to="arm_4_esc"/>
        <control_flow from="arm_4_esc" to="arm_5_esc"/>
        <control_flow from="arm_5_esc" to="arm_6_esc"/>
        <control_flow from="arm_6_esc" to="f4"/>
        <data_flow from="d_controller" to="controller"/>
        <data_flow from="d_controller_attitude" to="controller"/>
        <data_flow from="d_power_avionics" to="controller"/>
        <data_flow from="controller" to="d_controller"/>
        <data_flow from="d_arm_1_esc" to="arm_1_esc"/>
        <data_flow from="d_controller" to="arm_1_esc"/>
        <data_flow from="d_power_board" to="arm_1_esc"/>
        <data_flow from="arm_1_esc" to="d_arm_1_esc"/>
        <data_flow from="d_arm_2_esc" to="arm_2_esc"/>
        <data_flow from="d_controller" to="arm_2_esc"/>
        <data_flow from="d_power_board" to="arm_2_esc"/>
        <data_flow from="arm_2_esc" to="d_arm_2_esc"/>
        <data_flow from="d_arm_3_esc" to="arm_3_esc"/>
        <data_flow from="d_controller" to="arm_3_esc"/>
        <data_flow from="d_power_board" to="arm_3_esc"/>
        <data_flow from="arm_3_esc" to="d_arm_3_esc"/>
        <data_flow from="d_arm_4_esc" to="arm_4_esc"/>
        <data_flow from="d_controller" to="arm_4_esc"/>
        <data_flow from="d_power_board" to="arm_4_esc"/>
        <data_flow from="arm_4_esc" to="d_arm_4_esc"/>
        <data_flow from="d_arm_5_esc" to="arm_5_esc"/>
        <data_flow from="d_controller" to="arm_5_esc"/>
        <data_flow from="d_power_board" to="arm_5_esc"/>
        <data_flow from="arm_5_esc" to="d_arm_5_esc"/>
        <data_flow from="d_arm_6_esc" to="arm_6_esc"/>
        <data_flow from="d_controller" to="arm_6_esc"/>
        <data_flow from="d_power_board" to="arm_6_esc"/>
        <data_flow from="arm_6_esc" to="d_arm_6_esc"/>
        <data_flow from="d_arm_1_esc" to="f4"/>
        <data_flow from="d_arm_1_motor" to="f4"/>
        <data_flow from="d_arm_1_propeller" to="f4"/>
        <data_flow from="d_arm_2_esc" to="f4"/>
        <data_flow from="d_arm_2_motor" to="f4"/>
        <data_flow from="d_arm_2_propeller" to="f4"/>
        <data_flow from="d_arm_3_esc" to="f4"/>
        <data_flow from="d_arm_3_motor" to="f4"/>
        <data_flow from="d_arm_3_propeller" to="f4"/>
        <data_flow from="d_arm_4_esc" to="f4"/>
        <data_flow from="d_arm_4_motor" to="f4"/>
        <data_flow from="d_arm_4_propeller" to="f4"/>
        <data_flow from="d_arm_5_esc" to="f4"/>
        <data_flow from="d_arm_5_motor" to="f4"/>
        <data_flow from="d_arm_5_propeller" to="f4"/>
        <data_flow from="d_arm_6_esc" to="f4"/>
        <data_flow from="d_arm_6_motor" to="f4"/>
        <data_flow from="d_arm_6_propeller" to="f4"/>
        <data_flow from="d_common_cause_imus" to="f4"/>
        <data_flow from="d_controller_attitude" to="f4"/>
        <data_flow from="d_imu_1" to="f4"/>
        <data_flow from="d_imu_2" to="f4"/>
        <data_flow from="d_imu_3" to="f4"/>
        <data_flow from="d_power_avionics" to="f4"/>
        <data_flow from="d_power_battery_1" to="f4"/>
        <data_flow from="d_power_battery_2" to="f4"/>
        <data_flow from="d_power_board" to="f4"/>
        <data_flow from="d_power_board_supply" to="f4"/>
        <data_flow from="d_power_regulator_1" to="f4"/>
        <data_flow from="d_power_regulator_2" to="f4"/>
        <data_flow from="d_thrust" to="f4"/>
        <data_flow from="f4" to="d_arm_1_motor"/>
        <data_flow from="f4" to="d_arm_1_propeller"/>
        <data_flow from="f4" to="d_arm_2_motor"/>
        <data_flow from="f4" to="d_arm_2_propeller"/>
        <data_flow from="f4" to="d_arm_3_motor"/>
        <data_flow from="f4" to="d_arm_3_propeller"/>
        <data_flow from="f4" to="d_arm_4_motor"/>
        <data_flow from="f4" to="d_arm_4_propeller"/>
        <data_flow from="f4" to="d_arm_5_motor"/>
        <data_flow from="f4" to="d_arm_5_propeller"/>
        <data_flow from="f4" to="d_arm_6_motor"/>
        <data_flow from="f4" to="d_arm_6_propeller"/>
        <data_flow from="f4" to="d_common_cause_imus"/>
        <data_flow from="f4" to="d_controller_attitude"/>
        <data_flow from="f4" to="d_imu_1"/>
        <data_flow from="f4" to="d_imu_2"/>
        <data_flow from="f4" to="d_imu_3"/>
        <data_flow from="f4" to="d_power_avionics"/>
        <data_flow from="f4" to="d_power_battery_1"/>
        <data_flow from="f4" to="d_power_battery_2"/>
        <data_flow from="f4" to="d_power_board"/>
        <data_flow from="f4" to="d_power_board_supply"/>
        <data_flow from="f4" to="d_power_regulator_1"/>
        <data_flow from="f4" to="d_power_regulator_2"/>
        <data_flow from="f4" to="d_thrust"/>
    </model>
    <model initial_element="arm_1_motor" host="f4">
        <element name="arm_1_motor" time="0">
            <epc>!(d_arm_1_motor=error | d_arm_1_esc=error) -&gt; (1 - 6.25e-11/9):(d_arm_1_motor'=ok) + (6.25e-11/9):(d_arm_1_motor'=error);</epc>
            <epc>d_arm_1_motor=error | d_arm_1_esc=error -&gt; (d_arm_1_motor'=error);</epc>
        </element>
        <element name="arm_1_propeller" time="0">
            <epc>!(d_arm_1_propeller=error | d_arm_1_motor=error) -&gt; (1 - 1.25e-11/3):(d_arm_1_propeller'=ok) + (1.25e-11/3):(d_arm_1_propeller'=error);</epc>
            <epc>d_arm_1_propeller=error | d_arm_1_motor=error -&gt; (d_arm_1_propeller'=error);</epc>
        </element>
        <element name="arm_2_motor" time="0">
            <epc>!(d_arm_2_motor=error | d_arm_2_esc=error) -&gt; (1 - 6.25e-11/9):(d_arm_2_motor'=ok) + (6.25e-11/9):(d_arm_2_motor'=error);</epc>
            <epc>d_arm_2_motor=error | d_arm_2_esc=error -&gt; (d_arm_2_motor'=error);</epc>
        </element>
        <element name="arm_2_propeller" time="0">
            <epc>!(d_arm_2_propeller=error | d_arm_2_motor=error) -&gt; (1 - 1.25e-11/3):(d_arm_2_propeller'=ok) + (1.25e-11/3):(d_arm_2_propeller'=error);</epc>
            <epc>d_arm_2_propeller=error | d_arm_2_motor=error -&gt; (d_arm_2_propeller'=error);</epc>
        </element>
        <element name="arm_3_motor" time="0">
            <epc>!(d_arm_3_motor=error | d_arm_3_esc=error) -&gt; (1 - 6.25e-11/9):(d_arm_3_motor'=ok) + (6.25e-11/9):(d_arm_3_motor'=error);</epc>
            <epc>d_arm_3_motor=error | d_arm_3_esc=error -&gt; (d_arm_3_motor'=error);</epc>
        </element>
        <element name="arm_3_propeller" time="0">
            <epc>!(d_arm_3_propeller=error | d_arm_3_motor=error) -&gt; (1 - 1.25e-11/3):(d_arm_3_propeller'=ok) + (1.25e-11/3):(d_arm_3_propeller'=error);</epc>
            <epc>d_arm_3_propeller=error | d_arm_3_motor=error -&gt; (d_arm_3_propeller'=error);</epc>
        </element>
        <element name="arm_4_motor" time="0">
            <epc>!(d_arm_4_motor=error | d_arm_4_esc=error) -&gt; (1 - 6.25e-11/9):(d_arm_4_motor'=ok) + (6.25e-11/9):(d_arm_4_motor'=error);</epc>
            <epc>d_arm_4_motor=error | d_arm_4_esc=error -&gt; (d_arm_4_motor'=error);</epc>
        </element>
        <element name="arm_4_propeller" time="0">
            <epc>!(d_arm_4_propeller=error | d_arm_4_motor=error) -&gt; (1 - 1.25e-11/3):(d_arm_4_propeller'=ok) + (1.25e-11/3):(d_arm_4_propeller'=error);</epc>
            <epc>d_arm_4_propeller=error | d_arm_4_motor=error -&gt; (d_arm_4_propeller'=error);</epc>
        </element>
        <element name="arm_5_motor" time="0">
            <epc>!(d_arm_5_motor=error | d_arm_5_esc=error) -&gt; (1 - 6.25e-11/9):(d_arm_5_motor'=ok) + (6.25e-11/9):(d_arm_5_motor'=error);</epc>
            <epc>d_arm_5_motor=error | d_arm_5_esc=error -&gt; (d_arm_5_motor'=error);</epc>
        </element>
        <element name="arm_5_propeller" time="0">
            <epc>!(d_arm_5_propeller=error | d_arm_5_motor=error) -&gt; (1 - 1.25e-11/3):(d_arm_5_propeller'=ok) + (1.25e-11/3):(d_arm_5_propeller'=error);</epc>
            <epc>d_arm_5_propeller=error | d_arm_5_motor=error -&gt; (d_arm_5_propeller'=error);</epc>
        </element>
        <element name="arm_6_motor" time="0">
            <epc>!(d_arm_6_motor=error | d_arm_6_esc=error) -&gt; (1 - 6.25e-11/9):(d_arm_6_motor'=ok) + (6.25e-11/9):(d_arm_6_motor'=error);</epc>
            <epc>d_arm_6_motor=error | d_arm_6_esc=error -&gt; (d_arm_6_motor'=error);</epc>
        </element>
        <element name="arm_6_propeller" time="0">
            <epc>!(d_arm_6_propeller=error | d_arm_6_motor=error) -&gt; (1 - 1.25e-11/3):(d_arm_6_propeller'=ok) + (1.25e-11/3):(d_arm_6_propeller'=error);</epc>
            <epc>d_arm_6_propeller=error | d_arm_6_motor=error -&gt; (d_arm_6_propeller'=error);</epc>
        </element>
        <element name="common_cause_imus" time="0">
            <epc>!(d_common_cause_imus=error) -&gt; (1 - 1e-12/9):(d_common_cause_imus'=ok) + (1e-12/9):(d_common_cause_imus'=error);</epc>
            <epc>d_common_cause_imus=error -&gt; (d_common_cause_imus'=error);</epc>
        </element>
        <element name="power_battery_1" time="0">
            <epc>!(d_power_battery_1=error) -&gt; (1 - 1.25e-10/9):(d_power_battery_1'=ok) + (1.25e-10/9):(d_power_battery_1'=error);</epc>
            <epc>d_power_battery_1=error -&gt; (d_power_battery_1'=error);</epc>
        </element>
        <element name="power_battery_2" time="0">
            <epc>!(d_power_battery_2=error) -&gt; (1 - 1.25e-10/9):(d_power_battery_2'=ok) + (1.25e-10/9):(d_power_battery_2'=error);</epc>
            <epc>d_power_battery_2=error -&gt; (d_power_battery_2'=error);</epc>
        </element>
        <element name="power_board_supply" time="0">
            <epc>!(d_power_board_supply=error | (d_power_battery_1=error &amp; d_power_battery_2=error)) -&gt; (d_power_board_supply'=ok);</epc>
            <epc>d_power_board_supply=error | (d_power_battery_1=error &amp; d_power_battery_2=error) -&gt; (d_power_board_supply'=error);</epc>
        </element>
        <element name="power_board" time="0">
            <epc>!(d_power_board=error | d_power_board_supply=error) -&gt; (1 - 1e-12/9):(d_power_board'=ok) + (1e-12/9):(d_power_board'=error);</epc>
            <epc>d_power_board=error | d_power_board_supply=error -&gt; (d_power_board'=error);</epc>
        </element>
        <element name="power_regulator_1" time="0">
            <epc>!(d_power_regulator_1=error | d_power_board=error) -&gt; (1 - 2.5e-12/3):(d_power_regulator_1'=ok) + (2.5e-12/3):(d_power_regulator_1'=error);</epc>
            <epc>d_power_regulator_1=error | d_power_board=error -&gt; (d_power_regulator_1'=error);</epc>
        </element>
        <element name="power_regulator_2" time="0">
            <epc>!(d_power_regulator_2=error | d_power_board=error) -&gt; (1 - 2.5e-12/3):(d_power_regulator_2'=ok) + (2.5e-12/3):(d_power_regulator_2'=error);</epc>
            <epc>d_power_regulator_2=error | d_power_board=error -&gt; (d_power_regulator_2'=error);</epc>
        </element>
        <element name="power_avionics" time="0">
            <epc>!(d_power_avionics=error | (d_power_regulator_1=error &amp; d_power_regulator_2=error)) -&gt; (d_power_avionics'=ok);</epc>
            <epc>d_power_avionics=error | (d_power_regulator_1=error &amp; d_power_regulator_2=error) -&gt; (d_power_avionics'=error);</epc>
        </element>
        <element name="imu_1" time="0">
            <epc>!(d_imu_1=error | d_power_avionics=error | d_common_cause_imus=error) -&gt; (1 - 1.9e-11/9):(d_imu_1'=ok) + (1.9e-11/9):(d_imu_1'=error);</epc>
            <epc>d_imu_1=error | d_power_avionics=error | d_common_cause_imus=error -&gt; (d_imu_1'=error);</epc>
        </element>
        <element name="imu_2" time="0">
            <epc>!(d_imu_2=error | d_power_avionics=error | d_common_cause_imus=error) -&gt; (1 - 1.9e-11/9):(d_imu_2'=ok) + (1.9e-11/9):(d_imu_2'=error);</epc>
            <epc>d_imu_2=error | d_power_avionics=error | d_common_cause_imus=error -&gt; (d_imu_2'=error);</epc>
        </element>
        <element name="imu_3" time="0">
            <epc>!(d_imu_3=error | d_power_avionics=error | d_common_cause_imus=error) -&gt; (1 - 1.9e-11/9):(d_imu_3'=ok) + (1.9e-11/9):(d_imu_3'=error);</epc>
            <epc>d_imu_3=error | d_power_avionics=error | d_common_cause_imus=error -&gt; (d_imu_3'=error);</epc>
        </element>
        <element name="controller_attitude" time="0">
            <epc>!(d_controller_attitude=error | (d_imu_1=error ? 1 : 0) + (d_imu_2=error ? 1 : 0) + (d_imu_3=error ? 1 : 0) &gt;= 2) -&gt; (d_controller_attitude'=ok);</epc>
            <epc>d_controller_attitude=error | (d_imu_1=error ? 1 : 0) + (d_imu_2=error ? 1 : 0) + (d_imu_3=error ? 1 : 0) &gt;= 2 -&gt; (d_controller_attitude'=error);</epc>
        </element>
        <element name="thrust" time="0">
            <epc>!(d_thrust=error | (d_arm_1_propeller=error ? 1 : 0) + (d_arm_2_propeller=error ? 1 : 0) + (d_arm_3_propeller=error ? 1 : 0) + (d_arm_4_propeller=error ? 1 : 0) + (d_arm_5_propeller=error ? 1 : 0) + (d_arm_6_propeller=error ? 1 : 0) &gt;= 2) -&gt; (d_thrust'=ok);</epc>
            <epc>d_thrust=error | (d_arm_1_propeller=error ? 1 : 0) + (d_arm_2_propeller=error ? 1 : 0) + (d_arm_3_propeller=error ? 1 : 0) + (d_arm_4_propeller=error ? 1 : 0) + (d_arm_5_propeller=error ? 1 : 0) + (d_arm_6_propeller=error ? 1 : 0) &gt;= 2 -&gt; (d_thrust'=error);</epc>
        </element>
        <data name="d_arm_1_esc"/>
        <data name="d_arm_1_motor"/>
        <data name="d_arm_1_propeller"/>
        <data name="d_arm_2_esc"/>
        <data name="d_arm_2_motor"/>
        <data name="d_arm_2_propeller"/>
        <data name="d_arm_3_esc"/>
        <data name="d_arm_3_motor"/>
        <data name="d_arm_3_propeller"/>
        <data name="d_arm_4_esc"/>
        <data name="d_arm_4_motor"/>
        <data name="d_arm_4_propeller"/>
        <data name="d_arm_5_esc"/>
        <data name="d_arm_5_motor"/>
        <data name="d_arm_5_propeller"/>
        <data name="d_arm_6_esc"/>
        <data name="d_arm_6_motor"/>
        <data name="d_arm_6_propeller"/>
        <data name="d_common_cause_imus"/>
        <data name="d_controller_attitude"/>
        <data name="d_imu_1"/>
        <data name="d_imu_2"/>
        <data name="d_imu_3"/>
        <data name="d_power_avionics"/>
        <data name="d_power_battery_1"/>
        <data name="d_power_battery_2"/>
        <data name="d_power_board"/>
        <data name="d_power_board_supply"/>
        <data name="d_power_regulator_1"/>
        <data name="d_power_regulator_2"/>
        <data name="d_thrust"/>
        <control_flow from="arm_1_motor" to="arm_1_propeller"/>
        <control_flow from="arm_1_propeller" to="arm_2_motor"/>
        <control_flow from="arm_2_motor" to="arm_2_propeller"/>
        <control_flow from="arm_2_propeller" to="arm_3_motor"/>
        <control_flow from="arm_3_motor" to="arm_3_propeller"/>
        <control_flow from="arm_3_propeller" to="arm_4_motor"/>
        <control_flow from="arm_4_motor" to="arm_4_propeller"/>
        <control_flow from="arm_4_propeller" to="arm_5_motor"/>
        <control_flow from="arm_5_motor" to="arm_5_propeller"/>
        <control_flow from="arm_5_propeller" to="arm_6_motor"/>
        <control_flow from="arm_6_motor" to="arm_6_propeller"/>
        <control_flow from="arm_6_propeller" to="common_cause_imus"/>
        <control_flow from="common_cause_imus" to="power_battery_1"/>
        <control_flow from="power_battery_1" to="power_battery_2"/>
        <control_flow from="power_battery_2" to="power_board_supply"/>
        <control_flow from="power_board_supply" to="power_board"/>
        <control_flow from="power_board" to="power_regulator_1"/>
        <control_flow from="power_regulator_1" to="power_regulator_2"/>
        <control_flow from="power_regulator_2" to="power_avionics"/>
        <control_flow from="power_avionics" to="imu_1"/>
        <control_flow from="imu_1" to="imu_2"/>
        <control_flow from="imu_2" to="imu_3"/>
        <control_flow from="imu_3" to="controller_attitude"/>
        <control_flow from="controller_attitude" to="thrust"/>
        <data_flow from="d_arm_1_esc" to="arm_1_motor"/>
        <data_flow from="d_arm_1_motor" to="arm_1_motor"/>
        <data_flow from="arm_1_motor" to="d_arm_1_motor"/>
        <data_flow from="d_arm_1_motor" to="arm_1_propeller"/>
        <data_flow from="d_arm_1_propeller" to="arm_1_propeller"/>
        <data_flow from="arm_1_propeller" to="d_arm_1_propeller"/>
        <data_flow from="d_arm_2_esc" to="arm_2_motor"/>
        <data_flow from="d_arm_2_motor" to="arm_2_motor"/>
        <data_flow from="arm_2_motor" to="d_arm_2_motor"/>
        <data_flow from="d_arm_2_motor" to="arm_2_propeller"/>
        <data_flow from="d_arm_2_propeller" to="arm_2_propeller"/>
        <data_flow from="arm_2_propeller" to="d_arm_2_propeller"/>
        <data_flow from="d_arm_3_esc" to="arm_3_motor"/>
        <data_flow from="d_arm_3_motor" to="arm_3_motor"/>
        <data_flow from="arm_3_motor" to="d_arm_3_motor"/>
        <data_flow from="d_arm_3_motor" to="arm_3_propeller"/>
        <data_flow from="d_arm_3_propeller" to="arm_3_propeller"/>
        <data_flow from="arm_3_propeller" to="d_arm_3_propeller"/>
        <data_flow from="d_arm_4_esc" to="arm_4_motor"/>
        <data_flow from="d_arm_4_motor" to="arm_4_motor"/>
        <data_flow from="arm_4_motor" to="d_arm_4_motor"/>
        <data_flow from="d_arm_4_motor" to="arm_4_propeller"/>
        <data_flow from="d_arm_4_propeller" to="arm_4_propeller"/>
        <data_flow from="arm_4_propeller" to="d_arm_4_propeller"/>
        <data_flow from="d_arm_5_esc" to="arm_5_motor"/>
        <data_flow from="d_arm_5_motor" to="arm_5_motor"/>
        <data_flow from="arm_5_motor" to="d_arm_5_motor"/>
        <data_flow from="d_arm_5_motor" to="arm_5_propeller"/>
        <data_flow from="d_arm_5_propeller" to="arm_5_propeller"/>
        <data_flow from="arm_5_propeller" to="d_arm_5_propeller"/>
        <data_flow from="d_arm_6_esc" to="arm_6_motor"/>
        <data_flow from="d_arm_6_motor" to="arm_6_motor"/>
        <data_flow from="arm_6_motor" to="d_arm_6_motor"/>
        <data_flow from="d_arm_6_motor" to="arm_6_propeller"/>
        <data_flow from="d_arm_6_propeller" to="arm_6_propeller"/>
        <data_flow from="arm_6_propeller" to="d_arm_6_propeller"/>
        <data_flow from="d_common_cause_imus" to="common_cause_imus"/>
        <data_flow from="common_cause_imus" to="d_common_cause_imus"/>
        <data_flow from="d_power_battery_1" to="power_battery_1"/>
        <data_flow from="power_battery_1" to="d_power_battery_1"/>
        <data_flow from="d_power_battery_2" to="power_battery_2"/>
        <data_flow from="power_battery_2" to="d_power_battery_2"/>
        <data_flow from="d_power_battery_1" to="power_board_supply"/>
        <data_flow from="d_power_battery_2" to="power_board_supply"/>
        <data_flow from="d_power_board_supply" to="power_board_supply"/>
        <data_flow from="power_board_supply" to="d_power_board_supply"/>
        <data_flow from="d_power_board" to="power_board"/>
        <data_flow from="d_power_board_supply" to="power_board"/>
        <data_flow from="power_board" to="d_power_board"/>
        <data_flow from="d_power_board" to="power_regulator_1"/>
        <data_flow from="d_power_regulator_1" to="power_regulator_1"/>
        <data_flow from="power_regulator_1" to="d_power_regulator_1"/>
        <data_flow from="d_power_board" to="power_regulator_2"/>
        <data_flow from="d_power_regulator_2" to="power_regulator_2"/>
        <data_flow from="power_regulator_2" to="d_power_regulator_2"/>
        <data_flow from="d_power_avionics" to="power_avionics"/>
        <data_flow from="d_power_regulator_1" to="power_avionics"/>
        <data_flow from="d_power_regulator_2" to="power_avionics"/>
        <data_flow from="power_avionics" to="d_power_avionics"/>
        <data_flow from="d_common_cause_imus" to="imu_1"/>
        <data_flow from="d_imu_1" to="imu_1"/>
        <data_flow from="d_power_avionics" to="imu_1"/>
        <data_flow from="imu_1" to="d_imu_1"/>
        <data_flow from="d_common_cause_imus" to="imu_2"/>
        <data_flow from="d_imu_2" to="imu_2"/>
        <data_flow from="d_power_avionics" to="imu_2"/>
        <data_flow from="imu_2" to="d_imu_2"/>
        <data_flow from="d_common_cause_imus" to="imu_3"/>
        <data_flow from="d_imu_3" to="imu_3"/>
        <data_flow from="d_power_avionics" to="imu_3"/>
        <data_flow from="imu_3" to="d_imu_3"/>
        <data_flow from="d_controller_attitude" to="controller_attitude"/>
        <data_flow from="d_imu_1" to="controller_attitude"/>
        <data_flow from="d_imu_2" to="controller_attitude"/>
        <data_flow from="d_imu_3" to="controller_attitude"/>
        <data_flow from="controller_attitude" to="d_controller_attitude"/>
        <data_flow from="d_arm_1_propeller" to="thrust"/>
        <data_flow from="d_arm_2_propeller" to="thrust"/>
        <data_flow from="d_arm_3_propeller" to="thrust"/>
        <data_flow from="d_arm_4_propeller" to="thrust"/>
        <data_flow from="d_arm_5_propeller" to="thrust"/>
        <data_flow from="d_arm_6_propeller" to="thrust"/>
        <data_flow from="d_thrust" to="thrust"/>
        <data_flow from="thrust" to="d_thrust"/>
    </model>
</epl>
