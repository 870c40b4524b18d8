<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201">
<types><dataTypes/><pous>
<pou name="Linked" pouType="program">
 <interface><inputVars><variable name="go"><type><BOOL/></type></variable></inputVars></interface>
 <body><SFC>
  <step localId="1" name="Rest" initialStep="true"><connectionPointIn><connection refLocalId="4"/></connectionPointIn></step>
  <transition localId="2"><connectionPointIn><connection refLocalId="1"/></connectionPointIn>
   <condition><inline name=""><ST>go</ST></inline></condition></transition>
  <step localId="3" name="Move"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></step>
  <transition localId="4"><connectionPointIn><connection refLocalId="3"/></connectionPointIn>
   <condition negated="true"><inline name=""><ST>go</ST></inline></condition></transition>
 </SFC></body>
</pou>
<pou name="Jumping" pouType="program">
 <interface><inputVars><variable name="go"><type><BOOL/></type></variable></inputVars></interface>
 <body><SFC>
  <step localId="1" name="Rest" initialStep="true"/>
  <transition localId="2"><connectionPointIn><connection refLocalId="1"/></connectionPointIn>
   <condition><inline name=""><ST>go</ST></inline></condition></transition>
  <connector localId="6" name="down"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></connector>
  <continuation localId="7" name="down"/>
  <step localId="3" name="Move"><connectionPointIn><connection refLocalId="7"/></connectionPointIn></step>
  <inVariable localId="8" negated="true"><expression>go</expression></inVariable>
  <transition localId="4"><connectionPointIn><connection refLocalId="3"/></connectionPointIn>
   <condition><connectionPointIn><connection refLocalId="8"/></connectionPointIn></condition></transition>
  <jumpStep localId="5" targetName="Rest"><connectionPointIn><connection refLocalId="4"/></connectionPointIn></jumpStep>
 </SFC></body>
</pou>
<pou name="Languages" pouType="program">
 <interface><inputVars><variable name="n"><type><INT/></type></variable></inputVars></interface>
 <transitions>
  <transition name="IsOne"><body><ST>:= n = 1; (* the first *)</ST></body></transition>
  <transition name="IsTwo"><body><ST>IsTwo := TRUE; IF n = 2 THEN RETURN; END_IF; IsTwo := FALSE;</ST></body></transition>
  <transition name="IsThree"><body><IL>LD n
EQ 3
RETCN
LD TRUE</IL></body></transition>
  <transition name="IsFour"><body><FBD>
   <inVariable localId="1"><expression>n = 4</expression></inVariable>
   <outVariable localId="2"><connectionPointIn><connection refLocalId="1"/></connectionPointIn><expression>IsFour</expression></outVariable>
  </FBD></body></transition>
 </transitions>
 <body><SFC>
  <step localId="1" name="S0" initialStep="true"/>
  <transition localId="2"><connectionPointIn><connection refLocalId="1"/></connectionPointIn><condition><reference name="IsOne"/></condition></transition>
  <step localId="3" name="S1"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></step>
  <transition localId="4"><connectionPointIn><connection refLocalId="3"/></connectionPointIn><condition><reference name="IsTwo"/></condition></transition>
  <step localId="5" name="S2"><connectionPointIn><connection refLocalId="4"/></connectionPointIn></step>
  <transition localId="6"><connectionPointIn><connection refLocalId="5"/></connectionPointIn><condition><reference name="IsThree"/></condition></transition>
  <step localId="7" name="S3"><connectionPointIn><connection refLocalId="6"/></connectionPointIn></step>
  <transition localId="8"><connectionPointIn><connection refLocalId="7"/></connectionPointIn>
   <condition><inline name=""><ST>IsFour OR IsOne</ST></inline></condition></transition>
  <jumpStep localId="9" targetName="S0"><connectionPointIn><connection refLocalId="8"/></connectionPointIn></jumpStep>
 </SFC></body>
</pou>
<pou name="Timed" pouType="program">
 <interface><localVars><variable name="pause"><type><derived name="TON"/></type></variable></localVars></interface>
 <body><SFC>
  <step localId="1" name="Waiting" initialStep="true"/>
  <inVariable localId="2"><expression>Waiting.X</expression></inVariable>
  <inVariable localId="3"><expression>T#100ms</expression></inVariable>
  <block localId="4" typeName="TON" instanceName="pause">
   <inputVariables>
    <variable formalParameter="IN"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></variable>
    <variable formalParameter="PT"><connectionPointIn><connection refLocalId="3"/></connectionPointIn></variable>
   </inputVariables>
   <outputVariables><variable formalParameter="Q"/></outputVariables>
  </block>
  <transition localId="5"><connectionPointIn><connection refLocalId="1"/></connectionPointIn>
   <condition><connectionPointIn><connection refLocalId="4" formalParameter="Q"/></connectionPointIn></condition></transition>
  <step localId="6" name="Done"><connectionPointIn><connection refLocalId="5"/></connectionPointIn></step>
 </SFC></body>
</pou>
<pou name="Sides" pouType="program">
 <interface/>
 <body><SFC>
  <step localId="1" name="Top" initialStep="true"/>
  <selectionDivergence localId="2"><connectionPointIn><connection refLocalId="1"/></connectionPointIn></selectionDivergence>
  <transition localId="3"><position x="200" y="0"/><connectionPointIn><connection refLocalId="2"/></connectionPointIn>
   <condition><inline name=""><ST>TRUE</ST></inline></condition></transition>
  <transition localId="4"><position x="100" y="0"/><connectionPointIn><connection refLocalId="2"/></connectionPointIn>
   <condition><inline name=""><ST>TRUE</ST></inline></condition></transition>
  <step localId="5" name="East"><connectionPointIn><connection refLocalId="3"/></connectionPointIn></step>
  <macroStep localId="6" name="West"><connectionPointIn><connection refLocalId="4"/></connectionPointIn>
   <body><SFC>
    <step localId="1" name="Enter"/>
    <transition localId="2"><connectionPointIn><connection refLocalId="1"/></connectionPointIn>
     <condition><inline name=""><ST>TRUE</ST></inline></condition></transition>
    <step localId="3" name="Leave"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></step>
   </SFC></body>
  </macroStep>
  <transition localId="7"><connectionPointIn><connection refLocalId="6"/></connectionPointIn>
   <condition><inline name=""><ST>TRUE</ST></inline></condition></transition>
  <jumpStep localId="8" targetName="East"><connectionPointIn><connection refLocalId="7"/></connectionPointIn></jumpStep>
 </SFC></body>
</pou>
<pou name="Unfinished" pouType="program">
 <interface/>
 <body><SFC>
  <step localId="1" name="One" initialStep="true"/>
  <transition localId="2"><connectionPointIn><connection refLocalId="1"/></connectionPointIn></transition>
  <step localId="3" name="Two"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></step>
  <step localId="4" name="Three"><connectionPointIn><connection refLocalId="3"/></connectionPointIn></step>
  <transition localId="5"><connectionPointIn><connection refLocalId="4"/></connectionPointIn>
   <condition><inline name=""><ST>TRUE</ST></inline></condition></transition>
  <actionBlock localId="6"><action><reference name="Nothing"/></action></actionBlock>
 </SFC></body>
</pou>
</pous></types>
</project>
