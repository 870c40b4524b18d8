<?xml version="1.0" encoding="utf-8"?>
<!-- An application in the manner of CODESYS and TwinCAT: everything is in addData. -->
<project xmlns="http://www.plcopen.org/xml/tc6_0200">
  <types><dataTypes/><pous/></types>
  <instances><configurations/></instances>
  <addData>
    <data name="http://www.3s-software.com/plcopenxml/application">
      <resource name="Line">
        <task name="Cycle" interval="PT0S" priority="20">
          <pouInstance name="Main" typeName=""/>
          <addData><data name="http://www.3s-software.com/plcopenxml/tasksettings"><TaskSettings KindOfTask="Cyclic" Interval="10000" IntervalUnit="us"/></data></addData>
        </task>
        <globalVars name="Shared">
          <variable name="Limit"><type><INT/></type></variable>
          <variable name="Lamp"><type><BOOL/></type></variable>
          <addData>
            <data name="http://www.3s-software.com/plcopenxml/mixedattrsvarlist">
              <MixedAttrsVarList>
                <globalVars constant="true"><variable name="Limit"><type><INT/></type><initialValue><simpleValue value="3"/></initialValue></variable></globalVars>
                <globalVars><variable name="Lamp"><type><BOOL/></type></variable></globalVars>
              </MixedAttrsVarList>
            </data>
          </addData>
        </globalVars>
        <addData>
          <data name="http://www.3s-software.com/plcopenxml/datatype">
            <dataType name="Phase">
              <baseType><enum><values><value name="Fill" value="10"/></values></enum></baseType>
              <addData><data name="http://www.3s-software.com/plcopenxml/enumvaluedocumentation"><EnumValueDocumentation>
                <EnumValue><Name>Fill</Name><Documentation><xhtml> Valve open</xhtml></Documentation></EnumValue>
              </EnumValueDocumentation></data></addData>
            </dataType>
          </data>
          <data name="http://www.3s-software.com/plcopenxml/union">
            <union name="Either"><variable name="Whole"><type><WORD/></type></variable><variable name="Signed"><type><INT/></type></variable></union>
          </data>
          <data name="http://www.3s-software.com/plcopenxml/interface">
            <Interface name="Stepper"><Methods><Method name="Advance"><interface><returnType><INT/></returnType></interface></Method></Methods></Interface>
          </data>
          <data name="http://www.3s-software.com/plcopenxml/pou">
            <pou name="Tally" pouType="functionBlock">
              <interface>
                <localVars><variable name="Count"><type><INT/></type></variable></localVars>
                <addData><data name="http://www.3s-software.com/plcopenxml/pouinheritance"><Inheritance><Implements>Stepper</Implements></Inheritance></data></addData>
              </interface>
              <actions><action name="Clear"><body><ST><xhtml>Count := 0;</xhtml></ST></body></action></actions>
              <body><ST><xhtml/></ST></body>
              <addData>
                <data name="http://www.3s-software.com/plcopenxml/method">
                  <Method name="Advance">
                    <interface><returnType><INT/></returnType></interface>
                    <body><ST><xhtml>Count := Count + 1; Advance := Count;</xhtml></ST></body>
                  </Method>
                </data>
                <data name="http://www.3s-software.com/plcopenxml/property">
                  <Property name="Double">
                    <interface><returnType><INT/></returnType></interface>
                    <GetAccessor><body><ST><xhtml>Double := 2 * Count;</xhtml></ST></body></GetAccessor>
                  </Property>
                </data>
              </addData>
            </pou>
          </data>
          <data name="http://www.3s-software.com/plcopenxml/pou">
            <pou name="Main" pouType="program">
              <interface>
                <localVars>
                  <variable name="Parts"><type><derived name="Tally"/></type></variable>
                  <variable name="Now"><type><INT/></type></variable>
                  <variable name="Room"><type><INT/></type></variable>
                  <variable name="Latch"><type><derived name="SR"/></type></variable>
                </localVars>
              </interface>
              <actions>
                <action name="Signal">
                  <body>
                    <LD>
                      <leftPowerRail localId="0"><position x="0" y="0"/></leftPowerRail>
                      <comment localId="1"><position x="0" y="0"/><content><xhtml>Start again when full</xhtml></content></comment>
                      <vendorElement localId="2">
                        <position x="0" y="0"/><alternativeText><xhtml>Overflow</xhtml></alternativeText>
                        <addData><data name="http://www.3s-software.com/plcopenxml/fbdelementtype"><ElementType>networktitle</ElementType></data></addData>
                      </vendorElement>
                      <contact localId="4"><position x="0" y="0"/><connectionPointIn><connection refLocalId="0"/></connectionPointIn><variable>Now &gt;= Shared.Limit</variable></contact>
                      <block localId="3" typeName="EXECUTE">
                        <position x="0" y="0"/>
                        <inputVariables><variable formalParameter="EN"><connectionPointIn><connection refLocalId="4"/></connectionPointIn></variable></inputVariables>
                        <outputVariables><variable formalParameter="ENO"/></outputVariables>
                        <addData><data name="http://www.3s-software.com/plcopenxml/stcode"><STCode>Parts.Clear();</STCode></data></addData>
                      </block>
                      <inVariable localId="6"><position x="0" y="0"/><expression/></inVariable>
                      <block localId="5" typeName="SR" instanceName="Latch">
                        <position x="0" y="0"/>
                        <inputVariables>
                          <variable formalParameter="SET1"><connectionPointIn><connection refLocalId="3" formalParameter="ENO"/></connectionPointIn></variable>
                          <variable formalParameter="RESET"><connectionPointIn><connection refLocalId="6"/></connectionPointIn></variable>
                        </inputVariables>
                        <outputVariables><variable formalParameter="Q1"><connectionPointOut><expression>Shared.Lamp</expression></connectionPointOut></variable></outputVariables>
                      </block>
                      <rightPowerRail localId="2147483646"><connectionPointIn><connection refLocalId="5" formalParameter=""/></connectionPointIn></rightPowerRail>
                    </LD>
                  </body>
                </action>
              </actions>
              <body>
                <FBD>
                  <block localId="10000000000" typeName="Tally.Advance" instanceName="Parts">
                    <position x="0" y="0"/>
                    <outputVariables><variable formalParameter="Advance"/></outputVariables>
                    <addData><data name="http://www.3s-software.com/plcopenxml/fbdcalltype"><CallType>method</CallType></data></addData>
                  </block>
                  <outVariable localId="10000000001"><position x="0" y="0"/><connectionPointIn><connection refLocalId="10000000000" formalParameter="Advance"/></connectionPointIn><expression>Now</expression></outVariable>
                  <inVariable localId="20000000000"><position x="0" y="0"/><expression>TRUE</expression></inVariable>
                  <inVariable localId="20000000001"><position x="0" y="0"/><expression>10</expression></inVariable>
                  <inVariable localId="20000000002"><position x="0" y="0"/><expression>Parts.Double</expression></inVariable>
                  <block localId="20000000003" typeName="SUB">
                    <position x="0" y="0"/>
                    <inputVariables>
                      <variable formalParameter="EN"><connectionPointIn><connection refLocalId="20000000000"/></connectionPointIn></variable>
                      <variable formalParameter="In2"><connectionPointIn><connection refLocalId="20000000001"/></connectionPointIn></variable>
                      <variable formalParameter="In3"><connectionPointIn><connection refLocalId="20000000002"/></connectionPointIn></variable>
                    </inputVariables>
                    <outputVariables>
                      <variable formalParameter="ENO"/>
                      <variable formalParameter="Out2"><connectionPointOut><expression>Room</expression></connectionPointOut></variable>
                    </outputVariables>
                    <addData><data name="http://www.3s-software.com/plcopenxml/fbdcalltype"><CallType>operator</CallType></data></addData>
                  </block>
                  <block localId="30000000000" typeName="Signal">
                    <position x="0" y="0"/>
                    <addData><data name="http://www.3s-software.com/plcopenxml/fbdcalltype"><CallType>action</CallType></data></addData>
                  </block>
                </FBD>
              </body>
            </pou>
          </data>
          <data name="http://www.3s-software.com/plcopenxml/pou">
            <pou name="Invert" pouType="function">
              <interface><returnType><BOOL/></returnType><inputVars><variable name="In"><type><BOOL/></type></variable></inputVars></interface>
              <body>
                <ST><xhtml/></ST>
                <addData><data name="http://www.3s-software.com/plcopenxml/cfc">
                  <CFC>
                    <outVariable localId="0" executionOrderId="1">
                      <position x="9" y="2"/><connectionPointIn><connection refLocalId="1"/></connectionPointIn><expression>Invert</expression>
                      <addData><data name="example.org/marks"><negated value="true"/></data></addData>
                    </outVariable>
                    <connector localId="1" name=""><position x="0" y="0"/><connectionPointIn><connection refLocalId="2" formalParameter="In"/></connectionPointIn></connector>
                    <inVariable localId="2"><position x="2" y="2"/><connectionPointOut><expression/></connectionPointOut><expression>In</expression></inVariable>
                  </CFC>
                </data></addData>
              </body>
            </pou>
          </data>
        </addData>
      </resource>
    </data>
  </addData>
</project>
