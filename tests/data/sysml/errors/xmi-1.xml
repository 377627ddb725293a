<XMI xmi.version="1.1"/>
