<?xml version="1.0" encoding="windows-1252"?>
<xmi:XMI xmlns:xmi="http://schema.omg.org/spec/XMI/2.1" xmlns:uml="http://schema.omg.org/spec/UML/2.1" xmlns:SysML1.3="http://www.sparxsystems.com/profiles/SysML1.3/1.3">
  <xmi:Documentation exporter="Enterprise Architect"/>
  <uml:Model name="Model">
    <packagedElement xmi:type="uml:Class" xmi:id="Top" name="Top">
      <ownedAttribute xmi:id="a" name="régulateur" aggregation="composite">
        <type xmi:idref="Unit"/>
        <qualifier xmi:type="uml:Port" xmi:id="a1" name="out"/>
      </ownedAttribute>
      <ownedAttribute xmi:id="b" name="b" aggregation="composite">
        <type xmi:idref="Unit"/>
        <qualifier xmi:type="uml:Port" xmi:id="b1" name="in"/>
      </ownedAttribute>
      <ownedAttribute xmi:id="count" name="count">
        <type xmi:idref="EAJava_int"/>
      </ownedAttribute>
      <ownedConnector>
        <end role="b1"/>
        <end role="a1"/>
      </ownedConnector>
    </packagedElement>
    <packagedElement xmi:type="uml:Class" xmi:id="Unit" name="Unit">
      <ownedPort xmi:id="i" name="in"/>
      <ownedPort xmi:id="o" name="out"/>
    </packagedElement>
    <SysML1.3:block base_Class="Top"/>
    <SysML1.3:FlowPort base_Port="i" direction="in"/>
    <SysML1.3:FlowPort base_Port="o" direction="out"/>
  </uml:Model>
</xmi:XMI>
