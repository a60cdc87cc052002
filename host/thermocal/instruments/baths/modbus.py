"""Temperature controllers on Modbus RTU, with functions 03 and 06. Not yet tried on an instrument.

None is asked to ramp by itself: the scale and time unit of a rate register vary with model and set-up.
pymodbus makes and checks the frames. Its client is not used, because it opens its own port and keeps its own time.
"""

from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU
from pymodbus.pdu import DecodePDU, ModbusPDU
from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, WriteSingleRegisterRequest

from thermocal.errors import InputError, InstrumentError
from thermocal.instruments import Clock
from thermocal.instruments.baths.controller import ATTEMPTS, Controller, Port, port_faults
from thermocal.instruments.baths.register_map import RegisterMap
from thermocal.wording import say

_LARGEST = 0x7FFE  # 7FFF and 8000 stand for a broken sensor or a reading off the scale.
_PAUSE_S = 0.035  # RTU frames are told apart by 3.5 characters of silence: this much at 1200 baud.
_EXCEPTION_BYTES, _READ_REPLY_BYTES, _WRITE_REPLY_BYTES = 5, 7, 8


class Modbus(Controller):
    def __init__(self, port: Port, registers: RegisterMap, address: int, clock: Clock) -> None:
        if not 1 <= address <= 247:  # 0 would command every controller on the bus.
            raise InputError(say("baths.bad-address", address=address))
        self._port, self._registers, self._address, self._clock = port, registers, address, clock
        self._framer = FramerRTU(DecodePDU(is_server=False))

    def start(self) -> str:
        self.resolution_k = 1 / self._counts_per_k()
        for setting in self._registers.start:
            self._write(setting.address, setting.value)
        return self._registers.name

    def temperature(self) -> float:
        return self._read_celsius(self._registers.temperature)

    def set_point(self) -> float:
        return self._read_celsius(self._registers.set_point)

    def write_set_point(self, celsius: float) -> None:
        counts = round(celsius * self._counts_per_k())
        if abs(counts) > _LARGEST:
            raise InstrumentError(say("baths.does-not-fit", celsius=celsius))
        self._write(self._registers.set_point, counts & 0xFFFF)

    def finish(self) -> None:
        for setting in self._registers.finish:
            self._write(setting.address, setting.value)

    def _counts_per_k(self) -> float:
        """Asked each time, since unit and decimal point can be changed at the panel during a run."""
        unit, decimals = self._registers.celsius, self._registers.decimals
        if unit and (code := self._read(unit.address)) != unit.value:
            raise InstrumentError(say("baths.not-celsius", unit=f"[{unit.address}] = {code}"))
        if isinstance(decimals, int):
            return 10.0**decimals
        if (key := str(self._read(decimals.address))) not in decimals.places:
            raise InstrumentError(say("baths.unknown-decimals", register=decimals.address, code=key))
        return 10.0 ** decimals.places[key]

    def _read_celsius(self, register: int) -> float:
        counts_per_k = self._counts_per_k()
        word = self._read(register)
        counts = word - 0x10000 if word & 0x8000 else word
        if abs(counts) > _LARGEST:
            raise InstrumentError(say("baths.no-reading"))
        return counts / counts_per_k

    def _read(self, register: int) -> int:
        request = ReadHoldingRegistersRequest(address=register, count=1, dev_id=self._address)
        return self._exchange(request, _READ_REPLY_BYTES).registers[0]

    def _write(self, register: int, word: int) -> None:
        request = WriteSingleRegisterRequest(address=register, registers=[word], dev_id=self._address)
        self._exchange(request, _WRITE_REPLY_BYTES)

    def _exchange(self, request: ModbusPDU, reply_bytes: int) -> ModbusPDU:
        for _ in range(ATTEMPTS):
            reply = self._try(request, reply_bytes)
            if reply and reply.isError():
                raise InstrumentError(say("baths.refused", register=request.address, code=reply.exception_code))
            if reply and reply.function_code == request.function_code and len(reply.registers) == 1:
                return reply
        raise InstrumentError(say("baths.silent", command=f"Modbus {self._address}:{request.address}"))

    def _try(self, request: ModbusPDU, reply_bytes: int) -> ModbusPDU | None:
        self._clock.sleep(_PAUSE_S)
        with port_faults():
            self._port.reset_input_buffer()
            self._port.write(self._framer.buildFrame(request))
            frame = self._port.read(_EXCEPTION_BYTES)
            if len(frame) == _EXCEPTION_BYTES and not frame[1] & 0x80:
                frame += self._port.read(reply_bytes - _EXCEPTION_BYTES)
        try:
            return self._framer.handleFrame(frame, self._address, 0)[1]
        except ModbusException:
            return None
