import threading
from contextlib import ExitStack

import numpy as np
import pytest
from PIL import Image

from pictures import photograph
from screenmatch.research.experiment.server import open_server
from screenmatch.research.experiment.study import Setup
from screenmatch.spec.displays import DISPLAYS
from screenmatch.spec.screens import SCREENS


@pytest.fixture
def setup():
    return Setup(SCREENS["cinema"], SCREENS["mobile"], DISPLAYS["srgb"])


@pytest.fixture
def serve():
    """Serve a study on a free port of 127.0.0.1 until the test ends."""
    with ExitStack() as stack:

        def start(study, path):
            server = stack.enter_context(open_server(study, path, report=lambda _: None))
            threading.Thread(target=server.serve_forever, args=(0.01,)).start()
            stack.callback(server.shutdown)
            return server

        yield start


@pytest.fixture
def photographs(tmp_path):
    """A folder of two small photographs, one with a name that is both markup and a formula."""
    folder = tmp_path / "pictures"
    folder.mkdir()
    for name, file in (("astronaut", "astronaut.png"), ("coffee", "=SUM(1,2)<b>.png")):
        Image.fromarray(photograph(name, np.uint8)[:400:2, :400:2]).save(folder / file)
    return folder
