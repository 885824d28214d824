"""Translation memories: TMX and XLIFF."""

from pathlib import Path

from .reading import bitext_in, read_with_one_of, seeds_of

WORDS = b"""<tu> </tu> <seg> </seg> <ph/> <bpt> </bpt> <g> </g> <mrk </mrk> mtype="seg" mid="1"
<source> </source> <target> </target> <segment> state="new" translate="no" xml:lang=" en-GB es_MX
<group> </group> &#10; &#xFDD0; <![CDATA[ ]]> <!ENTITY %s {0}""".split()
_READERS = [bitext_in(("eng", "spa")), bitext_in(("es-MX", "en")), bitext_in(None)]
_TEXTS = [
    """<tmx><header srclang="en"/><body><tu><tuv xml:lang="en"><seg>A¤<ph>x</ph>b</seg></tuv>
<tuv xml:lang="es-MX"><seg>C</seg></tuv><tuv xml:lang="es-ES"><seg>D</seg></tuv></tu>
</body></tmx>""",
    """<xliff><file source-language="en" target-language="es"><group translate="yes"><trans-unit>
<source>A</source><seg-source><mrk mtype="seg" mid="1">A¤<x/>b</mrk></seg-source>
<target state="final"><g><mrk mtype="seg" mid="1">C</mrk></g></target>
<seg-defs><seg id="1" conf="Translated"/></seg-defs></trans-unit></group></file></xliff>""",
    """<xliff srcLang="en"><file><unit><segment state="final"><source>_A %s¤</source>
<target>B<ph/></target></segment></unit></file></xliff>""",
]


def seeds(folder: Path) -> list[bytes]:
    return seeds_of([_TEXTS] * len(_READERS))


def check(data: bytes, folder: Path) -> None:
    read_with_one_of(_READERS, data, folder)
