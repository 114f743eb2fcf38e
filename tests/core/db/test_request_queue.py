import threading

from fieldapp.core.db import request_queue
from tests.support.server import eventually


def queued(queue, work):
    before = len(queue._queue)
    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    eventually(lambda: len(queue._queue) > before)
    return thread


def test_the_desk_goes_first_and_equals_go_in_order(monkeypatch):
    monkeypatch.setattr(request_queue, "_SLOT_SECONDS", 600)
    queue, order = request_queue.RequestQueue(1, 10), []

    def comer(name, delay):
        def work():
            request_queue.set_priority(delay)
            queue.acquire_slot()
            order.append(name)
            queue.release_slot()

        return queued(queue, work)

    queue.acquire_slot()
    threads = [comer(*each) for each in (("ahead", 900), ("one", 300), ("two", 300), ("desk", 0))]
    queue.release_slot()
    for each in threads:
        each.join()
    assert order == ["desk", "one", "two", "ahead"]


def test_a_slow_turn_holds_nobody_up_but_connections_stay_bounded():
    queue, inside, leave = request_queue.RequestQueue(1, 2), [], threading.Event()

    def work():
        queue.acquire_slot()
        inside.append(1)
        leave.wait()

    for _ in range(3):
        threading.Thread(target=work, daemon=True).start()
    eventually(lambda: len(inside) == 2)
    queue.expire_slot()
    assert (len(inside), len(queue._queue)) == (2, 1)
    # The first two requests now end. Their turns have lapsed, so they have none to give back.
    leave.set()
    eventually(lambda: len(inside) == 3)
