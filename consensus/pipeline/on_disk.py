"""Where the parsed trees of one process wait, once they are too many for memory."""

import pickle

from consensus.reading.files.sources import naming_its_folder
from consensus.trees.context import ParsedPiece


class OnDisk:
    """A piece whose arrays lie in a file. A pass maps it, and so pays only for the arrays that it reads.

    The pickle holds just the records around the arrays, and never leaves memory.
    """

    def __init__(self, piece: ParsedPiece, path: str) -> None:
        buffers: list[pickle.PickleBuffer] = []
        self._path, self._records = path, pickle.dumps(piece, 5, buffer_callback=buffers.append)
        self._spans = []
        with naming_its_folder(path), open(path, "wb") as file:
            for buffer in buffers:
                begin = file.seek(-file.tell() % 8, 1)  # kernels need aligned arrays
                self._spans.append(slice(begin, begin + file.write(buffer.raw())))

    def fetch(self) -> ParsedPiece:
        import mmap

        with open(self._path, "rb") as file:
            view = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))
        return pickle.loads(self._records, buffers=[view[span] for span in self._spans])
