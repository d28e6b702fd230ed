from consensus.reading.taxa.shapes import ShapedPattern

class Cutter:
    def __init__(self, pattern: ShapedPattern, taxa: int) -> None: ...
