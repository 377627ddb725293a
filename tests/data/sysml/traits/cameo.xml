<?xml version="1.0" encoding="UTF-8"?>
<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.omg.org/spec/UML/20131001" xmlns:sysml="http://www.omg.org/spec/SysML/20181001/SysML">
  <xmi:Documentation>
    <xmi:exporter>MagicDraw UML</xmi:exporter>
  </xmi:Documentation>
  <uml:Model name="Model">
    <packagedElement xmi:type="uml:Class" xmi:id="Top" name="Top">
      <ownedAttribute xmi:id="p1" type="Pump" aggregation="composite"/>
      <ownedAttribute xmi:id="p2" type="Valve" aggregation="composite"/>
      <ownedConnector xmi:id="pipe" name="pipe">
        <end partWithPort="p1" role="Pump-p"/>
        <end partWithPort="p2" role="Valve-p"/>
      </ownedConnector>
      <xmi:Extension>
        <packagedElement xmi:type="uml:Class" xmi:id="Ghost" name="Ghost">
          <ownedAttribute xmi:id="g" name="g" type="Pump" aggregation="composite"/>
        </packagedElement>
      </xmi:Extension>
    </packagedElement>
    <packagedElement xmi:type="uml:Class" xmi:id="Pump" name="Pump">
      <ownedAttribute xmi:type="uml:Port" xmi:id="Pump-p" name="p"/>
    </packagedElement>
    <packagedElement xmi:type="uml:Class" xmi:id="Valve" name="Valve">
      <ownedAttribute xmi:type="uml:Port" xmi:id="Valve-p" name="p"/>
    </packagedElement>
    <packagedElement xmi:type="uml:InformationFlow" xmi:id="f">
      <informationSource xmi:idref="Valve"/>
      <informationTarget xmi:idref="Pump"/>
      <realizingConnector xmi:idref="pipe"/>
    </packagedElement>
  </uml:Model>
  <sysml:Block base_Class="Top"/>
  <sysml:ProxyPort base_Port="Pump-p"/>
  <sysml:ItemFlow base_InformationFlow="f"/>
</xmi:XMI>
