"""thermocal: temperature calibration from ADC code to certificate."""

__version__ = "0.2.0"
