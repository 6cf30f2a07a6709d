import numpy as np
import pytest

from pictures import delta_e
from screenmatch import _engine, compensate


@pytest.fixture
def each_isa(monkeypatch):
    def switch():
        for isa in _engine.supported_isas():
            monkeypatch.setenv("SCREENMATCH_ISA", isa)
            assert _engine.default_isa() == isa
            yield isa

    return switch


@pytest.fixture
def check(each_isa):
    def run(image, **options):
        # CIEDE2000 is slow, so large frames are sampled, at a step that no grid shares.
        step = 7 if image.size > 2e6 else 1
        sample = lambda picture: picture.reshape(-1, picture.shape[2])[::step]  # noqa: E731
        expected = sample(compensate(image, engine="reference", **options))
        display = options.get("out_display", options.get("display", "rec709"))
        for isa in each_isa():
            error = delta_e(sample(compensate(image, **options)), expected, display)
            assert error.mean() <= 0.05, isa
            assert np.percentile(error, 99.9) <= 0.5, isa

    return run
