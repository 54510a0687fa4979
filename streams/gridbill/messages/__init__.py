"""Everything on the public topics, as pydantic models. These names are gridbill's public Python API."""

from gridbill.messages.alert import Alert
from gridbill.messages.command import Command
from gridbill.messages.contract import Contract
from gridbill.messages.invoice import Invoice
from gridbill.messages.notice import Notice
from gridbill.messages.reading import Reading
from gridbill.messages.reject import Reject
from gridbill.messages.sample import Sample

__all__ = ["Alert", "Command", "Contract", "Invoice", "Notice", "Reading", "Reject", "Sample"]
