"""Kombu's filesystem transport, made safe for several processes."""

from queue import Empty
from typing import Any

from kombu.exceptions import ChannelError
from kombu.transport import filesystem


class Channel(filesystem.Channel):
    def _get(self, queue: str, timeout: Any = None) -> Any:
        try:
            return super()._get(queue)
        except (ValueError, ChannelError):
            # Kombu can take a message before its sender has written it, and the error would stop
            # the worker in the middle of its jobs. The scheduler sends another.
            raise Empty from None


class Transport(filesystem.Transport):
    Channel = Channel
