"""Certificates and raw records: `report` writes a job's documents, and `verify` recomputes a certificate."""

from thermocal.documents.reporting import AlreadyIssued, Report, report
from thermocal.documents.verification import Verification, verify

__all__ = ["AlreadyIssued", "Report", "Verification", "report", "verify"]
