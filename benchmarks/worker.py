"""Another process, for calls that may have to be ended or that may end their process."""

import multiprocessing
import traceback


class Worker:
    """Makes calls in a process that has run ``prepare``, and starts a new one when needed."""

    def __init__(self, prepare):
        self._prepare, self._process = prepare, None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._end()

    def call(self, function, argument, seconds):
        """Raises TimeoutError after so many seconds, and RuntimeError if the call fails."""
        try:
            if self._process is None:
                self._start()
            self._pipe.send((function, argument))
            if not self._pipe.poll(seconds):
                self._end()
                raise TimeoutError(f"no answer within {seconds} s")
            result, error = self._pipe.recv()
        except (EOFError, ConnectionError):
            raise RuntimeError(f"the process died with exit code {self._end()}") from None
        if error:
            raise RuntimeError(error)
        return result

    def _start(self):
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, self._prepare), daemon=True)
        self._process.start()
        theirs.close()
        self._pipe.recv()

    def _end(self):
        process, self._process = self._process, None
        if process is None:
            return None
        process.kill()
        process.join()
        self._pipe.close()
        return process.exitcode


def _serve(pipe, prepare):
    prepare()
    pipe.send("ready")
    while True:
        function, argument = pipe.recv()
        try:
            pipe.send((function(argument), None))
        except Exception:
            pipe.send((None, traceback.format_exc()))
