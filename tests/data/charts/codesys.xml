<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0200">
<fileHeader companyName="" productName="CODESYS" productVersion="CODESYS V3.5"/>
<types><dataTypes/><pous>
<pou name="Door" pouType="program">
 <interface>
  <inputVars>
   <variable name="go"><type><BOOL/></type></variable>
   <variable name="SFCInit"><type><BOOL/></type></variable>
   <variable name="SFCReset"><type><BOOL/></type></variable>
   <variable name="SFCPause"><type><BOOL/></type></variable>
  </inputVars>
  <outputVars>
   <variable name="log"><type><DINT/></type></variable>
   <variable name="lamp"><type><BOOL/></type></variable>
  </outputVars>
 </interface>
 <actions>
  <action name="Enter"><body><ST>log := log * 10 + 1;</ST></body></action>
  <action name="Stay"><body><ST>log := log * 10 + 2;</ST></body></action>
  <action name="Leave"><body><ST>log := log * 10 + 3;</ST></body></action>
 </actions>
 <body><SFC>
  <step localId="0" name="Shut" initialStep="true"/>
  <inVariable localId="1"><expression>go</expression></inVariable>
  <transition localId="2"><connectionPointIn><connection refLocalId="0"/></connectionPointIn>
   <condition><connectionPointIn><connection refLocalId="1"/></connectionPointIn></condition></transition>
  <step localId="3" name="Open"><connectionPointIn><connection refLocalId="2"/></connectionPointIn>
   <addData><data name="http://www.3s-software.com/plcopenxml/sfc/element"><attributes>
    <attribute guid="700a583f-b4d4-43e4-8c14-629c7cd3bec8">Stay</attribute>
    <attribute guid="a6b08bd8-b696-47e3-9cbf-7408b61c9ff8">Enter</attribute>
    <attribute guid="a2621e18-7de3-4ea6-ae6d-89e9e0b7befd">Leave</attribute>
   </attributes></data></addData>
  </step>
  <actionBlock localId="4"><connectionPointIn><connection refLocalId="3"/></connectionPointIn>
   <action qualifier="S" duration="" indicator=""><reference name="lamp"/></action></actionBlock>
  <inVariable localId="5"><expression>NOT go</expression></inVariable>
  <transition localId="6"><connectionPointIn><connection refLocalId="3"/></connectionPointIn>
   <condition><connectionPointIn><connection refLocalId="5"/></connectionPointIn></condition></transition>
  <jumpStep localId="7" targetName="Shut"><connectionPointIn><connection refLocalId="6"/></connectionPointIn></jumpStep>
 </SFC></body>
 <addData><data name="http://www.3s-software.com/plcopenxml/sfcsettings"><SFCSettings><Flags>
  <Init Use="true"/><Reset Use="true"/><Pause Use="true"/><Tip Use="false"/>
 </Flags></SFCSettings></data></addData>
</pou>
</pous></types>
</project>
