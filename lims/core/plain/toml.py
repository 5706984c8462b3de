import re
import tomllib
from typing import Any

from lims.core.plain.decoding import decode
from lims.core.plain.problems import Place, Refusal
from lims.core.plain.text import say


def read_toml(data: bytes, file: str) -> dict[str, Any]:
    text, _ = decode(data, file)
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        line = re.search(r"line (\d+)", str(error))
        place = Place(file, int(line[1]) if line else None)
        raise Refusal(place.problem(say("this is not valid TOML ({detail})", detail=error))) from None
