"""Writes a diagram as PLCopen XML, laid out as Beremiz saves it."""

from collections.abc import Iterator
from itertools import count

from diagrams import Block, Diagram, Pin

PIXELS = 10  # to a cell of the diagram
ELEMENTARY = {"BOOL", "INT", "REAL"}
HEAD = """<?xml version='1.0' encoding='utf-8'?>
<project xmlns:xhtml="http://www.w3.org/1999/xhtml" xmlns="http://www.plcopen.org/xml/tc6_0201">
  <fileHeader companyName="Unknown" productName="Unnamed" productVersion="1" \
creationDateTime="2020-01-01T00:00:00"/>
  <contentHeader name="Plant"/>
  <types>
    <dataTypes/>
    <pous>
      <pou name="Plant" pouType="program">
        <interface>
          <localVars>
"""
MIDDLE = "          </localVars>\n        </interface>\n        <body>\n          <FBD>\n"
TAIL = """          </FBD>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations/>
  </instances>
</project>
"""


def variable(name: str, kind: str) -> str:
    tag = kind if kind in ELEMENTARY else f'derived name="{kind}"'
    return f"""            <variable name="{name}">
              <type>
                <{tag}/>
              </type>
            </variable>
"""


def point_in(margin: str, source: str, x: int, y: int) -> str:
    return f"""{margin}<connectionPointIn>
{margin}  <relPosition x="0" y="10"/>
{margin}  <connection {source}>
{margin}    <position x="{x}" y="{y}"/>
{margin}    <position x="{x - 20}" y="{y}"/>
{margin}  </connection>
{margin}</connectionPointIn>
"""


def point_out(margin: str) -> str:
    return f"""{margin}<connectionPointOut>
{margin}  <relPosition x="60" y="10"/>
{margin}</connectionPointOut>
"""


def operand(tag: str, local_id: int, x: int, y: int, point: str, expression: str) -> str:
    return f"""            <{tag} localId="{local_id}" executionOrderId="0" height="20" width="60" \
negated="false">
              <position x="{x}" y="{y}"/>
{point}              <expression>{expression}</expression>
            </{tag}>
"""


def block_pin(name: str, point: str, is_negated: bool = False) -> str:
    negation = ' negated="true"' if is_negated else ""
    margin = " " * 16
    return f'{margin}<variable formalParameter="{name}"{negation}>\n{point}{margin}</variable>\n'


def output_of(block: Block) -> str:
    return f'refLocalId="{block.number}" formalParameter="{block.outputs[0]}"'


def write_block(block: Block, local_ids: Iterator[int]) -> Iterator[str]:
    x, y = block.x * PIXELS, block.y * PIXELS
    inputs = []
    for row, pin in enumerate(([Pin("EN", block.enable)] if block.enable else []) + block.inputs):
        pin_y = y + 20 * row
        if isinstance(pin.source, Block):
            source = output_of(pin.source)
        else:
            local_id = next(local_ids)
            source = f'refLocalId="{local_id}"'
            yield operand("inVariable", local_id, x - 80, pin_y, point_out(" " * 14), pin.source)
        inputs.append(block_pin(pin.name, point_in(" " * 18, source, x, pin_y), pin.is_negated))
    outputs = (["ENO"] if block.enable else []) + block.outputs
    instance = f' instanceName="{block.instance}"' if block.instance else ""
    yield f"""            <block localId="{block.number}" typeName="{block.kind}"{instance} \
executionOrderId="0" height="80" width="60">
              <position x="{x}" y="{y}"/>
              <inputVariables>
{"".join(inputs)}              </inputVariables>
              <inOutVariables/>
              <outputVariables>
{"".join(block_pin(name, point_out(" " * 18)) for name in outputs)}              </outputVariables>
            </block>
"""
    if block.target:
        point = point_in(" " * 14, output_of(block), x + 80, y)
        yield operand("outVariable", next(local_ids), x + 80, y, point, block.target)


def fbd(sheet: Diagram) -> Iterator[str]:
    local_ids = count(len(sheet.blocks) + 1)
    yield HEAD
    yield from (variable(name, kind) for name, kind in sheet.variables.items())
    yield MIDDLE
    for block in sheet.blocks:
        yield from write_block(block, local_ids)
    for y, text in sheet.comments:
        yield f"""            <comment localId="{next(local_ids)}" height="20" width="300">
              <position x="20" y="{y * PIXELS}"/>
              <content>
                <xhtml:p><![CDATA[{text}]]></xhtml:p>
              </content>
            </comment>
"""
    yield TAIL
