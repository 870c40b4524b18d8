<?xml version="1.0" encoding="utf-8"?>
<!-- Declarations in the manner of Beremiz, in the oldest namespace. -->
<project xmlns="http://www.plcopen.org/xml/tc6.xsd" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader productName="Unnamed"/>
  <types>
    <dataTypes>
      <dataType name="Percent">
        <baseType><subrangeSigned><range lower="0" upper="100"/><baseType><INT/></baseType></subrangeSigned></baseType>
        <initialValue><simpleValue value="50"/></initialValue>
      </dataType>
      <dataType name="Mode">
        <baseType><enum><values><value name="Off"/><value name="Auto"/></values></enum></baseType>
      </dataType>
      <dataType name="Caption"><baseType><string length="12"/></baseType></dataType>
      <dataType name="Recipe">
        <baseType>
          <struct>
            <variable name="Level"><type><derived name="Percent"/></type></variable>
            <variable name="Steps">
              <type><array><dimension lower="1" upper="2"/><dimension lower="1" upper="2"/><baseType><INT/></baseType></array></type>
            </variable>
          </struct>
        </baseType>
        <documentation><xhtml:p><![CDATA[What one batch needs]]></xhtml:p></documentation>
      </dataType>
    </dataTypes>
    <pous>
      <pou name="Mixer" pouType="program">
        <interface>
          <localVars retain="true">
            <variable name="Batch">
              <type><derived name="Recipe"/></type>
              <initialValue>
                <structValue>
                  <value member="Steps">
                    <arrayValue>
                      <value repetitionValue="3"><simpleValue value="7"/></value>
                      <value><simpleValue value="9"/></value>
                    </arrayValue>
                  </value>
                </structValue>
              </initialValue>
              <documentation><xhtml:p><![CDATA[The batch in the tank]]></xhtml:p></documentation>
            </variable>
          </localVars>
          <localVars>
            <variable name="Title"><type><derived name="Caption"/></type><initialValue><simpleValue value="Tom's"/></initialValue></variable>
            <variable name="Valve" address="%QX0.1"><type><BOOL/></type></variable>
            <variable name="Sum"><type><INT/></type></variable>
          </localVars>
          <externalVars constant="true"><variable name="Offset"><type><INT/></type></variable></externalVars>
        </interface>
        <body><ST><xhtml:p><![CDATA[Sum := Batch.Steps[2, 1] + Batch.Steps[2, 2] + Batch.Level;]]></xhtml:p></ST></body>
        <body>
          <FBD>
            <inVariable localId="0"><position x="10" y="10"/><expression>
              sum + Offset
            </expression></inVariable>
            <outVariable localId="4294967296">
              <position x="90" y="10"/>
              <connectionPointIn><connection refLocalId="0"/></connectionPointIn>
              <expression>Sum</expression>
            </outVariable>
          </FBD>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations>
      <configuration name="Plant">
        <resource name="Cpu">
          <task name="Clock" priority="0" interval="00:00:01.500000"><pouInstance name="First" type="Mixer"/></task>
          <task name="Bare" priority="1" interval="10ms"/>
          <task name="Iso" priority="2" interval="PT1M0.02S"/>
          <pouInstance name="Second" typeName="Mixer"/>
        </resource>
        <globalVars constant="true">
          <variable name="Offset"><type><INT/></type><initialValue><simpleValue value="1000"/></initialValue></variable>
        </globalVars>
      </configuration>
    </configurations>
  </instances>
</project>
