"""Writes sections as Control Expert exports them."""

from collections.abc import Iterable, Iterator
from random import Random

from diagrams import Block, Diagram


def export(language: str, body: Iterable[str], variables: dict[str, str]) -> Iterator[str]:
    yield f"""<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<{language}ExchangeFile>
	<fileHeader company="Schneider Automation" DTDVersion="41"></fileHeader>
	<contentHeader name="Project" version="0.0.1"></contentHeader>
	<program>
		<identProgram name="Plant" type="section" task="MAST"></identProgram>
		<{language}Source nbColumns="11">
			<network{language}>
"""
    yield from body
    yield f"\t\t\t</network{language}>\n\t\t</{language}Source>\n\t</program>\n\t<dataBlock>\n"
    for name, kind in variables.items():
        yield f'\t\t<variables name="{name}" typeName="{kind}"></variables>\n'
    yield f"\t</dataBlock>\n</{language}ExchangeFile>\n"


def position(x: int, y: int) -> str:
    return f'<objPosition posX="{x}" posY="{y}"></objPosition>'


def name_of(block: Block) -> str:
    return block.instance or f".{block.number}"


def pin(tag: str, name: str, operand: Block | str | None, is_negated: bool = False) -> str:
    effective = f' effectiveParameter="{operand}"' if isinstance(operand, str) else ""
    return (
        f'\t\t\t\t\t\t<{tag} invertedPin="{str(is_negated).lower()}" '
        f'formalParameter="{name}"{effective}></{tag}>\n'
    )


def link(source: Block, destination: str, pin_name: str, x: int, y: int) -> str:
    return f"""				<linkFB>
					<linkSource parentObjectName="{name_of(source)}" pinName="{source.outputs[0]}">\
{position(source.x + 6, source.y + 4)}</linkSource>
					<linkDestination parentObjectName="{destination}" pinName="{pin_name}">\
{position(x, y)}</linkDestination>
				</linkFB>
"""


def write_block(block: Block) -> Iterator[str]:
    yield f"""				<FFBBlock instanceName="{name_of(block)}" typeName="{block.kind}" \
additionnalPinNumber="0" enEnO="{str(bool(block.enable)).lower()}" width="7" height="6">
					{position(block.x, block.y)}
					<descriptionFFB execAfter="">
"""
    yield pin("inputVariable", "EN", block.enable)
    for each in block.inputs:
        yield pin("inputVariable", each.name, each.source, each.is_negated)
    yield pin("outputVariable", "ENO", None)
    for index, name in enumerate(block.outputs):
        yield pin("outputVariable", name, None if index else block.target)
    yield "\t\t\t\t\t</descriptionFFB>\n\t\t\t\t</FFBBlock>\n"
    sources = [("EN", block.enable)] + [(each.name, each.source) for each in block.inputs]
    for row, (name, source) in enumerate(sources, block.y + 3):
        if isinstance(source, Block):
            yield link(source, name_of(block), name, block.x, row)


def write_sheet(sheet: Diagram) -> Iterator[str]:
    for block in sheet.blocks:
        yield from write_block(block)
    for y, text in sheet.comments:
        yield f'\t\t\t\t<textBox width="30" height="2">{text}{position(2, y)}</textBox>\n'
    for y, label, condition in sheet.jumps:
        yield f'\t\t\t\t<jumpObject label="{label}">{position(32, y + 4)}</jumpObject>\n'
        yield link(condition, "", "", 32, y + 4)
    for y, label in sheet.labels:
        yield f'\t\t\t\t<labelObject label="{label}">{position(0, y)}</labelObject>\n'


def fbd(sheet: Diagram) -> Iterator[str]:
    return export("FBD", write_sheet(sheet), sheet.variables)


def rung(number: int, random: Random) -> str:
    """A coil that holds itself, or is set or reset, behind three contacts."""

    def contact(kind: str, back: int) -> str:
        name = f"Relay_{max(number - back, 0)}"
        return f'<contact typeContact="{kind}Contact" contactVariableName="{name}"></contact>'

    coil = random.choice(["coil", "coil", "setCoil", "resetCoil"])
    return f"""				<typeLine>
					<shortCircuit><VLink></VLink>{contact("open", random.randrange(1, 9))}</shortCircuit>
					{contact("closed", random.randrange(9, 30))}
					<HLink nbCells="8"></HLink>
					<coil typeCoil="{coil}" coilVariableName="Relay_{number}"></coil>
				</typeLine>
				<typeLine>
					{contact("open", 0)}
					<emptyCell nbCells="10"></emptyCell>
				</typeLine>
"""


def ladder(elements: int, random: Random) -> Iterator[str]:
    numbers = range(elements // 4)
    rungs = (rung(number, random) for number in numbers)
    return export("LD", rungs, {f"Relay_{number}": "BOOL" for number in numbers})
