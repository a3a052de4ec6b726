"""A real SMTP server on the loopback address."""

import asyncio
import email
import email.policy

from aiosmtpd.controller import Controller

from tests.services import free_port


class Server:
    """Refuses the address bad@, and never answers for slow@."""

    def __init__(self):
        self.port = free_port()
        self.controller, self.received, self.messages = None, [], []

    def start(self):
        self.controller = Controller(self, "127.0.0.1", self.port, ready_timeout=30)
        self.controller.start()

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("bad@"):
            return "550 No such mailbox"
        if address.startswith("slow@"):
            await asyncio.sleep(600)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.received += envelope.rcpt_tos
        self.messages.append(email.message_from_bytes(envelope.content, policy=email.policy.SMTP))
        return "250 OK"
