"""A scheme whose frames take microseconds: uncoded BPSK in the slot that the signature picks."""

import os
import time
from pathlib import Path

import numpy as np
from pydantic import Field
from threadpoolctl import threadpool_info

import umac_framework as umac


class Uncoded:
    family = "uncoded"

    class Options(umac.Options):
        pass

    def __init__(self, options, context):
        self.length = context.payload_bits

    def encode(self, payloads, signatures):
        return 1 - 2 * payloads.astype(np.int8)


class Slotted:
    family = "slotted"

    class Options(umac.Options):
        signature_bits: int = Field(6, ge=1, le=7)

    def __init__(self, options, context):
        self.signature_bits = options.signature_bits
        code = context.make_code(context.system.bits - self.signature_bits)
        self.groups, _ = context.allocation.assign(2**self.signature_bits)
        self.codes = [code] * len(context.allocation.shares)
        self.shape = (2**self.signature_bits, code.length)
        self.channel_uses = self.shape[0] * self.shape[1]
        self.amplitude = np.sqrt(context.energy / code.length)

    def superpose(self, signatures, words):
        slots = np.zeros(self.shape, np.float32)
        np.add.at(slots, signatures, self.amplitude * words)
        return slots.ravel()


class Loudest:
    """Reads the signs in the loudest slots."""

    class Options(umac.Options):
        bias: float = Field(0.0, description="Moves the decision off zero, which is best.")
        pause: float = Field(0.0, description="Seconds that a frame sleeps.")
        notes: str = Field("", description="A folder for each process's BLAS threads and builds.")
        table: Path | None = None
        broken: bool = False

    def __init__(self, options, context):
        self.options, self.ka, self.shape = options, context.ka, context.encoder.shape
        if options.notes:
            threads = max(library["num_threads"] for library in threadpool_info())
            with Path(options.notes, str(os.getpid())).open("a") as file:
                print(threads, file=file)

    def receive(self, received):
        time.sleep(self.options.pause)
        slots = received.reshape(self.shape)
        loudest = np.argsort(-np.abs(slots).sum(axis=1))[: self.ka]
        payloads = (slots[loudest] < self.options.bias).astype(np.uint8)
        return loudest, payloads + np.uint8(254 * self.options.broken)


@umac.hookimpl
def umac_components():
    return [
        umac.Component("code", "uncoded", Uncoded),
        umac.Component("encoder", "slotted", Slotted),
        umac.Component("receiver", "loudest", Loudest),
    ]
