import itertools
import threading
from contextlib import closing

from screenmatch.delivery.parallel import in_order


def test_frames_overlap_and_come_out_in_order():
    together = threading.Barrier(3, timeout=60)
    assert list(in_order(lambda item: (together.wait(), item)[1], range(9), 3)) == [*range(9)]


def test_an_endless_source_is_read_only_a_little_ahead():
    source = itertools.count()
    with closing(in_order(str, source, 2)) as results:
        assert [*itertools.islice(results, 50)][-1] == "49"
    assert next(source) <= 55
