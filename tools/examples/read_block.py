#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-2.0-only
"""Print a card's UID and one of its blocks: read_block.py [NODE [BLOCK [KEY]]]

The structures are those of <linux/mifare.h>, which has one layout for 32 and 64 bits.
"""

import ctypes
import fcntl
import sys
from ctypes import c_uint8, c_uint16, c_uint32

KEY_A = 1


class Result(ctypes.Structure):
    _fields_ = [("error", c_uint16), ("outcome", c_uint8), ("status", c_uint8),
                ("reserved", c_uint32)]


class Card(ctypes.Structure):
    _fields_ = [("uid_len", c_uint8), ("type", c_uint8), ("uid", c_uint8 * 22)]


class Key(ctypes.Structure):
    _fields_ = [("type", c_uint8), ("flags", c_uint8), ("slot", c_uint8),
                ("crypto1_slot", c_uint8), ("bytes", c_uint8 * 16), ("crypto1", c_uint8 * 6),
                ("reserved", c_uint8 * 6)]


class Select(ctypes.Structure):
    _fields_ = [("result", Result), ("card", Card), ("flags", c_uint32),
                ("reserved", c_uint32 * 3)]


class Login(ctypes.Structure):
    _fields_ = [("result", Result), ("key", Key), ("sector", c_uint32),
                ("reserved", c_uint32 * 3)]


class Block(ctypes.Structure):
    _fields_ = [("result", Result), ("block", c_uint32), ("len", c_uint16), ("flags", c_uint16),
                ("data", c_uint8 * 32), ("reserved", c_uint32 * 2)]


def call(fd: int, number: int, argument: ctypes.Structure) -> None:
    """Make the ioctl _IOWR(0xD7, number, argument), as x86, ARM and RISC-V encode it."""
    fcntl.ioctl(fd, 3 << 30 | ctypes.sizeof(argument) << 16 | 0xD7 << 8 | number, argument)


def select(fd: int) -> bytes:
    request = Select()
    call(fd, 0x10, request)
    return bytes(request.card.uid[:request.card.uid_len])


def login(fd: int, sector: int, key: bytes) -> None:
    request = Login(key=Key(type=KEY_A), sector=sector)
    request.key.bytes[:6] = key
    call(fd, 0x12, request)


def read(fd: int, block: int) -> bytes:
    request = Block(block=block)
    call(fd, 0x13, request)
    return bytes(request.data[:request.len])


def sector_of(block: int) -> int:
    return block // 4 if block < 128 else 32 + (block - 128) // 16


def main(node: str = "/dev/mifare0", number: str = "4", key: str = "FFFFFFFFFFFF") -> None:
    block = int(number, 0)
    with open(node, "rb", buffering=0) as reader:
        uid = select(reader.fileno())
        login(reader.fileno(), sector_of(block), bytes.fromhex(key))
        print(uid.hex().upper())
        print(read(reader.fileno(), block).hex().upper())


if __name__ == "__main__":
    try:
        main(*sys.argv[1:4])
    except (OSError, ValueError) as error:
        sys.exit(f"read_block.py: {error}")
