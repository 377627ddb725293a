<?xml version="1.0" encoding="utf-8"?>
<!-- Names that PRISM or Storm reserves or cannot spell, in a model with repetitions, a sub-model and most operators. -->
<epl>
    <model initial_element="Pminmax">
        <element name="Pminmax" time="1/30" repetitions="7">
            <epc>true -> 0.01:(minmax'=atLeastOneOf) + 0.99:true;</epc>
        </element>
        <element name="module" compound="True" repetitions="3"/>
        <element name="prüfen" time="0.5">
            <cfc>größe=ok | endmodule>=0 -> (cf'=Pminmax);</cfc>
            <cfc>!(größe=ok) -> 0.9:(cf'=module) + 0.1:(cf'=stop);</cfc>
            <epc>größe=error => minmax=maxmin -> 0.25:(endmodule'=max(endmodule - 1, -1)) + (1 - 0.25):true;</epc>
            <epc>größe=error -> (endmodule'=mod(endmodule + 2, 3) - 1) &amp; (minmax'=maxmin);</epc>
        </element>
        <data name="minmax" values="maxmin, atLeastOneOf"/>
        <data name="größe"/>
        <data name="endmodule" values="-1, 0, 1" initial_value="1"/>
        <control_flow from="Pminmax" to="module"/>
        <control_flow from="module" to="prüfen"/>
        <control_flow from="prüfen" to="Pminmax"/>
        <control_flow from="prüfen" to="module"/>
        <data_flow from="minmax" to="Pminmax"/>
        <data_flow from="Pminmax" to="minmax"/>
        <data_flow from="minmax" to="module"/>
        <data_flow from="module" to="größe"/>
        <data_flow from="größe" to="prüfen"/>
        <data_flow from="minmax" to="prüfen"/>
        <data_flow from="endmodule" to="prüfen"/>
        <data_flow from="prüfen" to="endmodule"/>
        <data_flow from="prüfen" to="minmax"/>
        <failure name="minmin">minmax=atLeastOneOf</failure>
        <failure name="Loss of &quot;all&quot;">atleast(2, größe=error, endmodule&lt;0, cf=stop)</failure>
        <failure name="deadlock">ceil(endmodule/2)=0 &amp; round(endmodule/3)=0 &amp; pow(endmodule, 2)=1</failure>
        <failure name="init">cf=prüfen &amp; (größe=error &lt;=> max(endmodule)^2=1)</failure>
    </model>
    <model host="module" initial_element="F">
        <element name="F" time="0.002">
            <epc>minmax=maxmin -> 1e-3:(größe'=error) + (1 - 1e-3):true;</epc>
            <epc>minmax!=maxmin -> 0.5:(größe'=error) + 0.5:true;</epc>
        </element>
        <data name="minmax" values="maxmin, atLeastOneOf"/>
        <data name="größe"/>
        <data_flow from="minmax" to="F"/>
        <data_flow from="F" to="größe"/>
    </model>
</epl>
