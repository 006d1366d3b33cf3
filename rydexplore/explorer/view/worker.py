"""Long calculations, on one thread in the background, so that the controls stay live."""

import asyncio
import contextvars
import time
from collections.abc import Callable
from concurrent import futures
from contextlib import suppress
from functools import partial
from weakref import WeakSet

from ...common import progress
from .calls import Call, Needs, evaluate, is_ready, set_so_far
from .store import SCREEN

Action = Callable[[], None]

PAUSE = 0.003  # seconds, after which paused work looks whether it is still wanted
# Seconds, after which it goes on in any case. The drawing may be waiting for something that the
# paused work holds, such as the lock of a `cached_property` in Python 3.11.
LONGEST_PAUSE = 0.5
REDRAW = 1.0  # seconds from one picture of a result that is filling in, to the next
_pool = futures.ThreadPoolExecutor(1, thread_name_prefix="rydexplore")
_started: "WeakSet[Deferred]" = WeakSet()


class Deferred:
    """Something on the page that shows itself once its `needs` have been computed.

    Only computing is done in the background. `show`, `waiting` and `fail` run on the kernel's
    thread, for drawing changes Matplotlib's settings.

    What is known to be `slow` is never waited for, and it pauses while anything else is drawn.
    """

    def __init__(self, waiting: Action, fail: Callable[[Exception], None]) -> None:
        self._waiting = waiting
        self._fail = fail
        self.slow = False
        self._show: Action | None = None
        self._future: futures.Future[None] | None = None
        self._needs: Needs = ()  # between `request` and `start`
        self._marked = False
        self._paused_for = 0.0
        self._awaited: Needs = ()  # the needs, from `start` on
        self._on_kernel: Callable[[Action], None] = lambda action: None

    @property
    def pending(self) -> bool:
        return self._show is not None

    @property
    def is_ready(self) -> bool:
        return not self._needs and (self._future is None or self._future.done())

    def request(self, needs: Needs, show: Action) -> None:
        """Ask for this, in place of anything before. `settle` must follow."""
        self._show = show
        self._future = None
        self._marked = False
        self._needs = () if all(map(is_ready, needs)) else needs

    def start(self) -> None:
        """Work is done in the order in which it was started."""
        needs = self._needs
        show = self._show
        self._needs = ()
        if needs and show:
            self._awaited = needs
            self._on_kernel = _way_to_this_thread()
            _started.add(self)
            is_unwanted = partial(self._is_unwanted, show)
            self._future = _start(lambda: _compute(lambda: needs, is_unwanted))
            self._future.add_done_callback(lambda _: self._on_kernel(self.deliver))

    def hear_of(self, call: Call) -> None:
        """That call is ready, or has found more. If it is awaited here, `waiting` may show that."""
        if self.pending and call in self._awaited:
            self._on_kernel(self._mark_again)

    def _mark_again(self) -> None:
        with SCREEN:
            if self.pending and not self.is_ready:
                self.mark()

    def _is_unwanted(self, show: Action) -> bool:
        """The calculation asks this at each of its checkpoints."""
        while self.slow and self._show is show and _is_drawing():
            if self._paused_for > LONGEST_PAUSE:
                return False
            time.sleep(PAUSE)
            self._paused_for += PAUSE
        self._paused_for = 0.0
        return self._show is not show

    def cancel(self) -> None:
        self._show = None
        self._future = None
        self._needs = ()

    def settle(self, deadline: float | None) -> None:
        """Show the result if it comes by `deadline`, or else say that it is on its way."""
        self.start()
        if self._future and (deadline is None or not self.slow):
            futures.wait([self._future], deadline and max(0, deadline - time.monotonic()))
        self.deliver()
        if self.pending and not self._marked:
            self.mark()

    def mark(self) -> None:
        """Say that the result is on its way."""
        self._marked = True
        self._waiting()

    def deliver(self) -> None:
        """Show what is finished, or why it could not be. It stays pending until one is shown."""
        with SCREEN:
            if self._show is None or not self.is_ready:
                return
            try:
                if self._future:
                    self._future.result()
                self._show()
            except Exception as error:
                self._fail(error)
            self.cancel()


def _way_to_this_thread() -> Callable[[Action], None]:
    """A function by which the background thread has an action run on this one."""
    try:
        loop = asyncio.get_running_loop()
        context = contextvars.copy_context()
    except RuntimeError:  # in a plain script there is no loop, and `wait` delivers
        return lambda action: None

    def hand_over(action: Action) -> None:
        with suppress(RuntimeError):  # the loop has closed; the page's next question delivers
            loop.call_soon_threadsafe(action, context=context)

    return hand_over


def _watcher(call: Call) -> Callable[[progress.SoFar], None]:
    """Hands on what a call has found so far: at once, and then now and again."""
    due = 0.0

    def watch(so_far: progress.SoFar) -> None:
        nonlocal due
        if time.monotonic() >= due:
            set_so_far(call, so_far())
            due = time.monotonic() + REDRAW
            _tell_of(call)

    return watch


def _is_drawing() -> bool:
    """Whether another thread holds the screen."""
    if is_free := SCREEN.acquire(blocking=False):
        SCREEN.release()
    return not is_free


def prepare(needs: Callable[[], Needs], unwanted: Callable[[], bool]) -> None:
    """Compute what will probably be asked for next, unless something else is first."""
    _in_background(lambda: _compute(needs, unwanted))


def _start(job: Action) -> futures.Future[None]:
    """In the background; or at once, on a host that cannot start a thread."""
    if future := _in_background(job):
        return future
    done: futures.Future[None] = futures.Future()
    try:
        done.set_result(contextvars.copy_context().run(job))
    except Exception as error:
        done.set_exception(error)
    return done


def _in_background(job: Action) -> futures.Future[None] | None:
    try:
        return _pool.submit(job)
    except RuntimeError:  # no thread could start. A closed pool drops the job, and takes no more
        _pool.shutdown(wait=False, cancel_futures=True)
        return None


def _compute(needs: Callable[[], Needs], unwanted: Callable[[], bool]) -> None:
    """Finding the `needs` may compute too, and must not be stopped for the job before."""
    progress.unwanted.set(unwanted)
    with suppress(progress.Abandoned):
        progress.checkpoint()
        for call in needs():
            progress.checkpoint()
            progress.watcher.set(_watcher(call))
            evaluate(call)
            _tell_of(call)


def _tell_of(call: Call) -> None:
    for work in list(_started):
        work.hear_of(call)
