"""The outcome of one check of a robot or a program."""

from msgspec import Struct


class Check(Struct, frozen=True):
    subject: str
    passed: bool
    detail: str
